package main

import "github.com/kernsync/kernsync/percpu"

func init() {
	keep(counterAdd)
	keep(percpuRLock, percpuRUnlock)
}

func counterAdd(c *percpu.Counter) { c.Add(1) }

func percpuRLock(rw *percpu.RWMutex)   { rw.RLock() }
func percpuRUnlock(rw *percpu.RWMutex) { rw.RUnlock() }
