package torture

import "runtime"

// A Trend shows whether a quantity stayed flat.
type Trend struct{ First, Last, Peak uint64 }

func (t *Trend) add(sample uint64) {
	if t.Peak == 0 {
		t.First = sample
	}
	t.Last, t.Peak = sample, max(t.Peak, sample)
}

// liveHeap collects first, so that garbage does not pass for a leak.
func liveHeap() uint64 {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return stats.HeapAlloc
}
