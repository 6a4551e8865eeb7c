package harness

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

// A Trial is one measurement of one contender.
type Trial struct {
	Ctx      context.Context // done when the trial is given up as hung
	Length   time.Duration
	Sample   Sample
	WarmUp   bool // the sample will be thrown away
	RingSize int  // items; QueueSize unless the row is about size

	_      cacheLinePad
	timeUp atomic.Bool // read by every hot loop
	_      cacheLinePad
}

// A Worker is the body of one goroutine. It returns the operations it adds to
// the trial's total, which is zero if another worker counts them.
type Worker func() (ops int)

// QueueSize is how many items a queue holds, unless its row is about size.
const QueueSize = 1024

// Stride is how many operations the cheapest loops do between calls of wants.
const Stride = 256

// Wants reports whether a worker that has done so many operations should go on.
// However late it starts, it gets to do some.
func (t *Trial) Wants(done int) bool {
	return !t.timeUp.Load() || done == 0
}

// Run starts the workers together, waits for them, records the standard metrics
// and returns what each worker returned.
func (t *Trial) Run(workers ...Worker) []int {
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
			if time.Since(began) > t.Length {
				t.timeUp.Store(true)
			}
			ops[i] = work()
		})
	}
	ready.Wait()

	allocsBefore := Allocations()
	cpuBefore := CPUTime()
	began = time.Now()
	close(start)
	time.Sleep(t.Length)
	t.timeUp.Store(true)
	finished.Wait()
	elapsed := time.Since(began)
	cpu := CPUTime() - cpuBefore
	allocs := Allocations() - allocsBefore

	total := Sum(ops)
	t.RecordSpeed(total, elapsed)
	t.Record(AllocsPerOp, float64(allocs)/float64(total))
	if cpuBefore > 0 {
		t.Record(CPUPerOp, float64(cpu)/float64(total))
	}
	return ops
}

// Record sets a metric. Workers must not call it.
func (t *Trial) Record(m Metric, value float64) { t.Sample[m] = value }

func (t *Trial) RecordSpeed(ops int, elapsed time.Duration) {
	t.Record(TimePerOp, float64(elapsed.Nanoseconds())/float64(ops))
	t.Record(Rate, float64(ops)/1e6/elapsed.Seconds())
	t.Record(Operations, float64(ops))
}

func Allocations() uint64 {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return stats.Mallocs
}
