package testkit

import "runtime"

// Footprint returns how many bytes of the heap each result of build keeps alive.
func Footprint[T any](build func() T) int {
	kept := make([]T, 200)
	before := liveBytes()
	for i := range kept {
		kept[i] = build()
	}
	after := liveBytes()
	runtime.KeepAlive(kept)
	return (after - before) / len(kept)
}

func liveBytes() int {
	runtime.GC()
	runtime.GC() // a sync.Pool lets go at the second
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}
