package main

import "github.com/kernsync/kernsync/rcu"

func init() {
	keep(readerLock, (*rcu.Reader).Unlock)
	keep(readSection)
	keep(dereference)
}

func readerLock(r *rcu.Reader)             { r.Lock() }
func readSection(d *rcu.Domain)            { d.ReadUnlock(d.ReadLock()) }
func dereference(p *rcu.Pointer[int]) *int { return p.Dereference() }
