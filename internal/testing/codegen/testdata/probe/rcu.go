package main

import "github.com/kernsync/kernsync/rcu"

func init() {
	keep(readerLock, readerUnlock)
	keep(readLock)
	keep(readUnlock)
	keep(dereference)
	keep(mapLoad)
	keep(readerClose)
}

func readerLock(r *rcu.Reader)                          { r.Lock() }
func readerUnlock(r *rcu.Reader)                        { r.Unlock() }
func readerClose(r *rcu.Reader)                         { r.Close() }
func readLock(d *rcu.Domain) rcu.Token                  { return d.ReadLock() }
func readUnlock(d *rcu.Domain, t rcu.Token)             { d.ReadUnlock(t) }
func dereference(p *rcu.Pointer[int]) *int              { return p.Dereference() }
func mapLoad(m *rcu.Map[int, int], key int) (int, bool) { return m.Load(key) }
