package main

import (
	"fmt"
	"strconv"
	"sync"

	"github.com/puzpuzpuz/xsync/v4"

	"github.com/kernsync/kernsync/rcu"
)

var keyNames = sync.OnceValue(func() []string {
	names := make([]string, 1000)
	for i := range names {
		names[i] = "session/" + strconv.Itoa(i)
	}
	return names
})

// keyedMapRows have string keys, in maps that are typed for them and in maps of interfaces.
func keyedMapRows() (rows []row) {
	for _, percent := range []int{1, 10, 50} {
		rows = append(rows,
			keyedMapRow("string", percent, rcuStringLookups, xsyncStringLookups),
			keyedMapRow("any", percent, rcuAnyLookups, xsyncAnyLookups))
	}
	return rows
}

// A keyedMap makes a map, and returns a function that stores key i's value or loads it.
type keyedMap func() (access func(i int, write bool) int)

func keyedMapRow(keyType string, percent int, ours, xsyncs keyedMap) row {
	measure := func(name string, newMap keyedMap) contender {
		return contender{name, func(t *trial) error {
			access := newMap()
			for i := range keyNames() {
				access(i, true)
			}
			return runLookups(t, len(keyNames()), func(next keyStream) (ops, wrong int) {
				for ; t.wants(ops); ops += 100 {
					for turn := range 100 {
						if i := next.key(); access(i, turn*percent%100 < percent) != i {
							wrong++
						}
					}
				}
				return ops, wrong
			})
		}}
	}
	return row{
		name:  fmt.Sprintf("rcu/map-%s-%dpct", keyType, percent),
		work:  fmt.Sprintf("a Load or, %d %% of the time, a Store of one of 1,000 strings, as keys of type %s, on both cores", percent, keyType),
		ours:  []contender{measure("rcu.Map", ours)},
		peers: []contender{measure(syncMap, syncAnyLookups), measure(xsyncMap, xsyncs)},
		goals: []goal{floor.atLeast(1, rate, syncMap), floor.atLeast(0.95, rate, xsyncMap)},
	}
}

//go:noinline
func rcuStringLookups() func(int, bool) int {
	m, names := isolated[rcu.Map[string, int]](), keyNames()
	return func(i int, write bool) int {
		if write {
			m.Store(names[i], i)
			return i
		}
		value, _ := m.Load(names[i])
		return value
	}
}

//go:noinline
func rcuAnyLookups() func(int, bool) int {
	m, names := isolated[rcu.Map[any, any]](), keyNames()
	return func(i int, write bool) int {
		if write {
			m.Store(names[i], i)
			return i
		}
		value, _ := m.Load(names[i])
		return value.(int)
	}
}

//go:noinline
func xsyncStringLookups() func(int, bool) int {
	m, names := xsync.NewMap[string, int](), keyNames()
	return func(i int, write bool) int {
		if write {
			m.Store(names[i], i)
			return i
		}
		value, _ := m.Load(names[i])
		return value
	}
}

//go:noinline
func xsyncAnyLookups() func(int, bool) int {
	m, names := xsync.NewMap[any, any](), keyNames()
	return func(i int, write bool) int {
		if write {
			m.Store(names[i], i)
			return i
		}
		value, _ := m.Load(names[i])
		return value.(int)
	}
}

//go:noinline
func syncAnyLookups() func(int, bool) int {
	m, names := isolated[sync.Map](), keyNames()
	return func(i int, write bool) int {
		if write {
			m.Store(names[i], i)
			return i
		}
		value, _ := m.Load(names[i])
		return value.(int)
	}
}
