package main

import (
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/kernsync/kernsync/percpu"
)

const atomicInt64 = "atomic.Int64"

func percpuRows() []row {
	return []row{{
		name:  "percpu/add",
		work:  "adding 1 to one counter, on both cores",
		ours:  []contender{{"percpu.Counter", percpuAdds}},
		peers: []contender{{atomicInt64, atomicAdds}},
		goals: []goal{floor.atLeast(2, rate, atomicInt64), noAllocation, aim.atLeast(10, rate, atomicInt64)},
	}}
}

func runAdders(t *trial, total func() int64, loop worker) error {
	adds := sum(t.run(slices.Repeat([]worker{loop}, defaultProcs)...))
	if got := total(); got != int64(adds) {
		return fmt.Errorf("%d additions left the counter at %d", adds, got)
	}
	return nil
}

func percpuAdds(t *trial) error {
	counter := isolated[percpu.Counter]()
	return runAdders(t, counter.Sum, func() (adds int) {
		for ; t.wants(adds); adds += stride {
			for range stride {
				counter.Add(1)
			}
		}
		return adds
	})
}

func atomicAdds(t *trial) error {
	counter := isolated[atomic.Int64]()
	return runAdders(t, counter.Load, func() (adds int) {
		for ; t.wants(adds); adds += stride {
			for range stride {
				counter.Add(1)
			}
		}
		return adds
	})
}
