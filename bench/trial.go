package main

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

// A trial is one measurement of one contender.
type trial struct {
	ctx      context.Context // done when the trial is given up as hung
	length   time.Duration
	sample   sample
	warmUp   bool // the sample will be thrown away
	ringSize int  // items; queueSize unless the row is about size

	_      cacheLinePad
	timeUp atomic.Bool // read by every hot loop
	_      cacheLinePad
}

// A worker is the body of one goroutine. It returns the operations it adds to
// the trial's total, which is zero if another worker counts them.
type worker func() (ops int)

// stride is how many operations the cheapest loops do between calls of wants.
const stride = 256

// wants reports whether a worker that has done so many operations should go on.
// However late it starts, it gets to do some.
func (t *trial) wants(done int) bool {
	return !t.timeUp.Load() || done == 0
}

// run starts the workers together, waits for them, records the standard metrics
// and returns what each worker returned.
func (t *trial) run(workers ...worker) []int {
	ops := make([]int, len(workers))
	start := make(chan struct{})
	var began time.Time
	var ready, finished sync.WaitGroup
	ready.Add(len(workers))
	for i, work := range workers {
		finished.Go(func() {
			ready.Done()
			<-start
			// The sleeper below may be queued behind a thousand time slices.
			if time.Since(began) > t.length {
				t.timeUp.Store(true)
			}
			ops[i] = work()
		})
	}
	ready.Wait()

	allocsBefore := allocations()
	cpuBefore := cpuTime()
	began = time.Now()
	close(start)
	time.Sleep(t.length)
	t.timeUp.Store(true)
	finished.Wait()
	elapsed := time.Since(began)
	cpu := cpuTime() - cpuBefore
	allocs := allocations() - allocsBefore

	total := sum(ops)
	t.recordSpeed(total, elapsed)
	t.record(allocsPerOp, float64(allocs)/float64(total))
	if cpuBefore > 0 {
		t.record(cpuPerOp, float64(cpu)/float64(total))
	}
	return ops
}

// record sets a metric. Workers must not call it.
func (t *trial) record(m metric, value float64) { t.sample[m] = value }

func (t *trial) recordSpeed(ops int, elapsed time.Duration) {
	t.record(timePerOp, float64(elapsed.Nanoseconds())/float64(ops))
	t.record(rate, float64(ops)/1e6/elapsed.Seconds())
	t.record(operations, float64(ops))
}

func allocations() uint64 {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return stats.Mallocs
}
