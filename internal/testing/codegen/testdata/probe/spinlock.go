package main

import "github.com/kernsync/kernsync/spinlock"

func init() {
	keep(spinLock, spinUnlock)
	keep(rwLock, rwUnlock, rwRLock, rwRUnlock)
	keep(tasLock, tasUnlock)
}

func spinLock(m *spinlock.Mutex)   { m.Lock() }
func spinUnlock(m *spinlock.Mutex) { m.Unlock() }

func rwLock(rw *spinlock.RWMutex)    { rw.Lock() }
func rwUnlock(rw *spinlock.RWMutex)  { rw.Unlock() }
func rwRLock(rw *spinlock.RWMutex)   { rw.RLock() }
func rwRUnlock(rw *spinlock.RWMutex) { rw.RUnlock() }

func tasLock(l *spinlock.TAS)   { l.Lock() }
func tasUnlock(l *spinlock.TAS) { l.Unlock() }
