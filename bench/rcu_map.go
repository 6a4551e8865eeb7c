package main

import (
	"fmt"
	"runtime"
	"sync"

	"github.com/puzpuzpuz/xsync/v4"

	"github.com/kernsync/kernsync/rcu"
)

const (
	syncMap  = "sync.Map"
	xsyncMap = "xsync.Map"

	opsPerWrite = 100
)

func mapRow(name string, keys int) row {
	return row{
		name: name,
		work: fmt.Sprintf("a Load (99 %%) or Store (1 %%) of one of %d int keys, at random, on both cores", keys),
		ours: []contender{mapContender("rcu.Map", keys, rcuMapLookups)},
		peers: []contender{
			mapContender(syncMap, keys, syncMapLookups),
			mapContender(xsyncMap, keys, xsyncMapLookups),
		},
		goals: []goal{floor.atLeast(1, rate, syncMap), aim.atLeast(1, rate, xsyncMap)},
	}
}

// mapContender skips the warm-up, which would take seconds to fill a map that is thrown away.
func mapContender(name string, keys int, lookups func(t *trial, keys int) error) contender {
	return contender{name, func(t *trial) error {
		if t.warmUp {
			return nil
		}
		return lookups(t, keys)
	}}
}

// A keyStream draws keys from Knuth's linear congruential generator, which costs far less than
// a lookup.
type keyStream struct{ state, keys uint64 }

func (s *keyStream) key() int {
	s.state = s.state*6364136223846793005 + 1442695040888963407
	return int(s.state >> 32 * s.keys >> 32)
}

// runLookups runs loop on both cores, over a map that holds each key as its own value.
func runLookups(t *trial, keys int, loop func(keyStream) (ops, wrong int)) error {
	wrong := make([]int, defaultProcs)
	var workers []worker
	for i := range wrong {
		workers = append(workers, func() (ops int) {
			ops, wrong[i] = loop(keyStream{uint64(i), uint64(keys)})
			return ops
		})
	}
	runtime.GC() // or the collection that filling the map began would run into the measurement
	t.run(workers...)
	if n := sum(wrong); n != 0 {
		return fmt.Errorf("%d lookups missed or found a wrong value", n)
	}
	return nil
}

func rcuMapLookups(t *trial, keys int) error {
	m := isolated[rcu.Map[int, int]]()
	for key := range keys {
		m.Store(key, key)
	}
	return runLookups(t, keys, func(next keyStream) (ops, wrong int) {
		for ; t.wants(ops); ops += opsPerWrite {
			key := next.key()
			m.Store(key, key)
			for range opsPerWrite - 1 {
				key := next.key()
				if value, ok := m.Load(key); !ok || value != key {
					wrong++
				}
			}
		}
		return ops, wrong
	})
}

func syncMapLookups(t *trial, keys int) error {
	m := isolated[sync.Map]()
	for key := range keys {
		m.Store(key, key)
	}
	return runLookups(t, keys, func(next keyStream) (ops, wrong int) {
		for ; t.wants(ops); ops += opsPerWrite {
			key := next.key()
			m.Store(key, key)
			for range opsPerWrite - 1 {
				key := next.key()
				if value, ok := m.Load(key); !ok || value.(int) != key {
					wrong++
				}
			}
		}
		return ops, wrong
	})
}

func xsyncMapLookups(t *trial, keys int) error {
	m := xsync.NewMap[int, int]()
	for key := range keys {
		m.Store(key, key)
	}
	return runLookups(t, keys, func(next keyStream) (ops, wrong int) {
		for ; t.wants(ops); ops += opsPerWrite {
			key := next.key()
			m.Store(key, key)
			for range opsPerWrite - 1 {
				key := next.key()
				if value, ok := m.Load(key); !ok || value != key {
					wrong++
				}
			}
		}
		return ops, wrong
	})
}
