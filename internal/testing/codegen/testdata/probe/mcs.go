package main

import "github.com/kernsync/kernsync/mcs"

func init() { keep(mcsLock, mcsUnlock) }

func mcsLock(m *mcs.Mutex)   { m.Lock() }
func mcsUnlock(m *mcs.Mutex) { m.Unlock() }
