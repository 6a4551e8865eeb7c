package rows

import (
	"fmt"
	"runtime"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/puzpuzpuz/xsync/v4"

	"github.com/kernsync/kernsync/bench/internal/harness"
	"github.com/kernsync/kernsync/internal/membarrier"
	"github.com/kernsync/kernsync/rcu"
)

func rcuRows() []harness.Row {
	return []harness.Row{
		readRow("rcu/toy", harness.Contender{Name: "rcu.Toy", Run: toyReads}, harness.NoAllocation),
		readRow("rcu/read-lock", harness.Contender{Name: "rcu.Domain", Run: domainReads},
			harness.Floor.AtLeast(4, harness.Rate, syncRWMutex), harness.Floor.AtLeast(1.8, harness.Rate, xsyncRBMutex), harness.NoAllocation,
			harness.Aim.AtLeast(10, harness.Rate, syncRWMutex)).Against(urcuReads),
		readRow("rcu/reader", harness.Contender{Name: "rcu.Reader", Run: readerReads},
			harness.Floor.AtLeast(15, harness.Rate, syncRWMutex), harness.NoAllocation).Against(urcuReads),
		synchronizeRow("rcu/synchronize", harness.DefaultProcs-1,
			harness.Floor.AtMost(5, medianWait, bareMembarrier), harness.Aim.AtMost(2, medianWait, bareMembarrier)),
		synchronizeRow("rcu/synchronize-busy", harness.DefaultProcs),
		mapRow("rcu/map-1k", 1000),
		mapRow("rcu/map-1m", 1_000_000),
	}
}

func toyReads(t *harness.Trial) error {
	toy, pointer := harness.Isolated[rcu.Toy](), harness.Isolated[rcu.Pointer[snapshot]]()
	pointer.Assign(newPublished())
	return runReaders(t, func() (reads int, checksums uint64) {
		for ; t.Wants(reads); reads += harness.Stride {
			for range harness.Stride {
				toy.ReadLock()
				checksums += pointer.Dereference().checksum()
				toy.ReadUnlock()
			}
		}
		return reads, checksums
	})
}

// newDomain waits out the registration for membarrier, which a program goes through once.
func newDomain() (*rcu.Domain, *rcu.Pointer[snapshot]) {
	membarrier.Await()
	pointer := harness.Isolated[rcu.Pointer[snapshot]]()
	pointer.Assign(newPublished())
	return harness.Isolated[rcu.Domain](), pointer
}

func domainReads(t *harness.Trial) error {
	domain, pointer := newDomain()
	return runReaders(t, func() (int, uint64) { return readSections(t, domain, pointer) })
}

func readSections(t *harness.Trial, domain *rcu.Domain, pointer *rcu.Pointer[snapshot]) (reads int, checksums uint64) {
	for ; t.Wants(reads); reads += harness.Stride {
		for range harness.Stride {
			token := domain.ReadLock()
			checksums += pointer.Dereference().checksum()
			domain.ReadUnlock(token)
		}
	}
	return reads, checksums
}

func readerReads(t *harness.Trial) error {
	domain, pointer := newDomain()
	return runReaders(t, func() (reads int, checksums uint64) {
		reader := domain.NewReader()
		for ; t.Wants(reads); reads += harness.Stride {
			for range harness.Stride {
				reader.Lock()
				checksums += pointer.Dereference().checksum()
				reader.Unlock()
			}
		}
		reader.Close() // not deferred, which would keep the results in memory
		return reads, checksums
	})
}

const bareMembarrier = "membarrier(2)"

const medianWait harness.Metric = "median ns"

// synchronizeRow sets a grace period against the system call that it cannot do without. Both
// have the same readers to interrupt.
func synchronizeRow(name string, readers int, goals ...harness.Goal) harness.Row {
	return harness.Row{
		Name: name,
		Work: fmt.Sprintf("one call, while short read sections keep %d of %d Ps busy", readers, harness.DefaultProcs),
		Ours: []harness.Contender{{Name: "rcu.Domain", Run: func(t *harness.Trial) error {
			return timeAmongReaders(t, readers, (*rcu.Domain).Synchronize)
		}}},
		Peers: []harness.Contender{{Name: bareMembarrier, Run: func(t *harness.Trial) error {
			if !membarrier.Await() {
				return fmt.Errorf("%w: membarrier is not in use", harness.ErrUnavailable)
			}
			return timeAmongReaders(t, readers, func(*rcu.Domain) { membarrier.InterruptAll() })
		}}},
		CPeers: []harness.Contender{urcuGracePeriods(readers)},
		Goals:  goals,
	}
}

// timeAmongReaders calls through a function value, which is lost in the microseconds of a call.
func timeAmongReaders(t *harness.Trial, readers int, call func(*rcu.Domain)) error {
	domain, pointer := newDomain()
	waits := make([]float64, 0, 1<<16)
	started := make(chan struct{}, readers)
	workers := []harness.Worker{func() int {
		for range readers {
			<-started
		}
		for t.Wants(len(waits)) {
			began := time.Now()
			call(domain)
			waits = append(waits, float64(time.Since(began)))
		}
		return len(waits)
	}}
	misread := make([]bool, readers)
	for i := range readers {
		workers = append(workers, func() int {
			started <- struct{}{}
			reads, checksums := readSections(t, domain, pointer)
			misread[i] = checksums != uint64(reads)*published.checksum()
			return 0
		})
	}
	t.Run(workers...)
	t.Record(medianWait, harness.Median(waits))
	if i := slices.Index(misread, true); i >= 0 {
		return fmt.Errorf("reader %d got a wrong checksum", i)
	}
	return nil
}

const (
	syncMap  = "sync.Map"
	xsyncMap = "xsync.Map"

	opsPerWrite = 100
)

func mapRow(name string, keys int) harness.Row {
	return harness.Row{
		Name: name,
		Work: fmt.Sprintf("a Load (99 %%) or Store (1 %%) of one of %d int keys, at random, on both cores", keys),
		Ours: []harness.Contender{mapContender("rcu.Map", keys, rcuMapLookups)},
		Peers: []harness.Contender{
			mapContender(syncMap, keys, syncMapLookups),
			mapContender(xsyncMap, keys, xsyncMapLookups),
		},
		Goals: []harness.Goal{harness.Floor.AtLeast(1, harness.Rate, syncMap), harness.Aim.AtLeast(1, harness.Rate, xsyncMap)},
	}
}

// mapContender skips the warm-up, which would take seconds to fill a map that is thrown away.
func mapContender(name string, keys int, lookups func(t *harness.Trial, keys int) error) harness.Contender {
	return harness.Contender{Name: name, Run: func(t *harness.Trial) error {
		if t.WarmUp {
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
func runLookups(t *harness.Trial, keys int, loop func(keyStream) (ops, wrong int)) error {
	wrong := make([]int, harness.DefaultProcs)
	var workers []harness.Worker
	for i := range wrong {
		workers = append(workers, func() (ops int) {
			ops, wrong[i] = loop(keyStream{uint64(i), uint64(keys)})
			return ops
		})
	}
	runtime.GC() // or the collection that filling the map began would run into the measurement
	t.Run(workers...)
	if n := harness.Sum(wrong); n != 0 {
		return fmt.Errorf("%d lookups missed or found a wrong value", n)
	}
	return nil
}

func rcuMapLookups(t *harness.Trial, keys int) error {
	m := harness.Isolated[rcu.Map[int, int]]()
	for key := range keys {
		m.Store(key, key)
	}
	return runLookups(t, keys, func(next keyStream) (ops, wrong int) {
		for ; t.Wants(ops); ops += opsPerWrite {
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

func syncMapLookups(t *harness.Trial, keys int) error {
	m := harness.Isolated[sync.Map]()
	for key := range keys {
		m.Store(key, key)
	}
	return runLookups(t, keys, func(next keyStream) (ops, wrong int) {
		for ; t.Wants(ops); ops += opsPerWrite {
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

func xsyncMapLookups(t *harness.Trial, keys int) error {
	m := xsync.NewMap[int, int]()
	for key := range keys {
		m.Store(key, key)
	}
	return runLookups(t, keys, func(next keyStream) (ops, wrong int) {
		for ; t.Wants(ops); ops += opsPerWrite {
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

var keyNames = sync.OnceValue(func() []string {
	names := make([]string, 1000)
	for i := range names {
		names[i] = "session/" + strconv.Itoa(i)
	}
	return names
})

// keyedMapRows have string keys, in maps that are typed for them and in maps of interfaces.
func keyedMapRows() (rows []harness.Row) {
	for _, percent := range []int{1, 10, 50} {
		rows = append(rows,
			keyedMapRow("string", percent, rcuStringLookups, xsyncStringLookups),
			keyedMapRow("any", percent, rcuAnyLookups, xsyncAnyLookups))
	}
	return rows
}

// A keyedMap makes a map, and returns a function that stores key i's value or loads it.
type keyedMap func() (access func(i int, write bool) int)

//go:noinline
func (newMap keyedMap) accessed(name string, percent int) harness.Contender {
	return harness.Contender{Name: name, Run: func(t *harness.Trial) error {
		access := newMap()
		for i := range keyNames() {
			access(i, true)
		}
		return runLookups(t, len(keyNames()), func(next keyStream) (ops, wrong int) {
			for ; t.Wants(ops); ops += 100 {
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

func keyedMapRow(keyType string, percent int, ours, xsyncs keyedMap) harness.Row {
	return harness.Row{
		Name:  fmt.Sprintf("rcu/map-%s-%dpct", keyType, percent),
		Work:  fmt.Sprintf("a Load or, %d %% of the time, a Store of one of 1,000 strings, as keys of type %s, on both cores", percent, keyType),
		Ours:  []harness.Contender{ours.accessed("rcu.Map", percent)},
		Peers: []harness.Contender{keyedMap(syncAnyLookups).accessed(syncMap, percent), xsyncs.accessed(xsyncMap, percent)},
		Goals: []harness.Goal{harness.Floor.AtLeast(1, harness.Rate, syncMap), harness.Floor.AtLeast(0.95, harness.Rate, xsyncMap)},
	}
}

//go:noinline
func rcuStringLookups() func(int, bool) int {
	m, names := harness.Isolated[rcu.Map[string, int]](), keyNames()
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
	m, names := harness.Isolated[rcu.Map[any, any]](), keyNames()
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
	m, names := harness.Isolated[sync.Map](), keyNames()
	return func(i int, write bool) int {
		if write {
			m.Store(names[i], i)
			return i
		}
		value, _ := m.Load(names[i])
		return value.(int)
	}
}
