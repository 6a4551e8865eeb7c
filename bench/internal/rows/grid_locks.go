package rows

import (
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/kernsync/kernsync/bench/internal/harness"
	"github.com/kernsync/kernsync/mcs"
	"github.com/kernsync/kernsync/spinlock"
	"github.com/kernsync/kernsync/ticket"
)

var (
	lockFamily     = harness.Family{Name: "locks", MeanAim: 1.15}
	fairLockFamily = harness.Family{Name: "fair locks", MeanAim: 1.5}
)

// A sectionLoad is a map access under a lock, with more work inside the section and after it.
type sectionLoad struct {
	goroutines      int
	inside, outside time.Duration
}

func (l sectionLoad) name() string {
	return fmt.Sprintf("%dg/%d-%d", l.goroutines, l.inside, l.outside)
}

func (l sectionLoad) String() string {
	return fmt.Sprintf("in %d goroutines, with %v of work inside and %v outside", l.goroutines, l.inside, l.outside)
}

func lockGrid() []harness.Row {
	var mutexes, rwMutexes, fair []harness.Row
	for _, goroutines := range []int{2, 8, 64} {
		for _, work := range [][2]time.Duration{{0, 100}, {50, 500}, {200, 200}, {500, 2000}, {5000, 5000}} {
			load := sectionLoad{goroutines, work[0], work[1]}
			mutexes = append(mutexes, mutexCell(load))
			fair = append(fair, fairLockCell(load))
			for _, turnsPerWrite := range []uint32{1000, 100, 10} {
				rwMutexes = append(rwMutexes, rwMutexCell(load, turnsPerWrite))
			}
		}
	}
	typical, long := sectionLoad{8, 50, 500}, sectionLoad{8, 500, 2000}
	return slices.Concat(
		mutexes, inOtherSettings(mutexCell(typical)), inOtherSettings(mutexCell(long)),
		rwMutexes, inOtherSettings(rwMutexCell(typical, 100)),
		fair, inOtherSettings(fairLockCell(typical)))
}

func keepsUpWith(peer string) []harness.Goal {
	return append(frugalBeside(peer), harness.Floor.AtLeast(0.95, harness.Rate, peer), harness.Floor.AtMost(3, harness.LongestWait, peer))
}

func mutexCell(load sectionLoad) harness.Row {
	return harness.Row{
		Name:   "grid/mutex/" + load.name(),
		Work:   fmt.Sprint("a map update ", load),
		Family: lockFamily,
		Ours:   []harness.Contender{updating("spinlock.Mutex", load, func() sync.Locker { return harness.Isolated[spinlock.Mutex]() })},
		Peers:  []harness.Contender{updating(syncMutex, load, func() sync.Locker { return harness.Isolated[sync.Mutex]() })},
		Goals:  keepsUpWith(syncMutex),
	}
}

func rwMutexCell(load sectionLoad, turnsPerWrite uint32) harness.Row {
	percent := 100 / float64(turnsPerWrite)
	return harness.Row{
		Name:   fmt.Sprintf("grid/rwmutex/%s/%gpct", load.name(), percent),
		Work:   fmt.Sprintf("a map lookup or, %g %% of the time, an update %v", percent, load),
		Family: lockFamily,
		Ours:   []harness.Contender{sharing("spinlock.RWMutex", load, turnsPerWrite, func() rwLocker { return harness.Isolated[spinlock.RWMutex]() })},
		Peers:  []harness.Contender{sharing(syncRWMutex, load, turnsPerWrite, func() rwLocker { return harness.Isolated[sync.RWMutex]() })},
		Goals:  keepsUpWith(syncRWMutex),
	}
}

func fairLockCell(load sectionLoad) harness.Row {
	return harness.Row{
		Name:   "grid/fair/" + load.name(),
		Work:   fmt.Sprint("a map update ", load),
		Family: fairLockFamily,
		Ours: []harness.Contender{
			updating("ticket.Mutex", load, func() sync.Locker { return harness.Isolated[ticket.Mutex]() }),
			updating("mcs.Mutex", load, func() sync.Locker { return harness.Isolated[mcs.Mutex]() }),
		},
		Peers: []harness.Contender{updating(channelLock, load, func() sync.Locker { return make(slotLock, 1) })},
		Goals: append(frugalBeside(channelLock), harness.Floor.AtLeast(0.8, harness.Rate, channelLock)),
	}
}

type slotLock chan struct{}

func (l slotLock) Lock()   { l <- struct{}{} }
func (l slotLock) Unlock() { <-l }

type rwLocker interface {
	sync.Locker
	RLock()
	RUnlock()
}

// A scoreboard is the map under a lock. It counts the updates.
type scoreboard map[uint32]int

const scoreboardKeys = 256

func newScoreboard() scoreboard {
	counts := scoreboard{}
	for key := range uint32(scoreboardKeys) {
		counts[key] = 0
	}
	return counts
}

func (counts scoreboard) check(updates int) error {
	total := 0
	for _, n := range counts {
		total += n
	}
	if total != updates {
		return fmt.Errorf("%d updates under the lock left a total of %d", updates, total)
	}
	return nil
}

//go:noinline
func updating(name string, load sectionLoad, newLock func() sync.Locker) harness.Contender {
	return inTwoPasses(name, func(t *harness.Trial, c *crew) error {
		mu, counts := newLock(), newScoreboard()
		inside, outside := harness.ChoreOf(load.inside), harness.ChoreOf(load.outside)
		workers := make([]harness.Worker, load.goroutines)
		for i := range workers {
			h := c.hire()
			workers[i] = func() (turns int) {
				for ; t.Wants(turns); turns++ {
					key := h.draw() % scoreboardKeys
					h.asking()
					mu.Lock()
					h.granted()
					counts[key]++
					h.work(inside)
					mu.Unlock()
					h.work(outside)
				}
				return turns
			}
		}
		return counts.check(harness.Sum(t.Run(workers...)))
	})
}

//go:noinline
func sharing(name string, load sectionLoad, turnsPerWrite uint32, newLock func() rwLocker) harness.Contender {
	return inTwoPasses(name, func(t *harness.Trial, c *crew) error {
		mu, counts := newLock(), newScoreboard()
		inside, outside := harness.ChoreOf(load.inside), harness.ChoreOf(load.outside)
		workers, updates := make([]harness.Worker, load.goroutines), make([]int, load.goroutines)
		for i := range workers {
			h := c.hire()
			workers[i] = func() (turns int) {
				writes := 0
				for ; t.Wants(turns); turns++ {
					key, writing := h.draw()%scoreboardKeys, h.draw() < ^uint32(0)/turnsPerWrite
					h.asking()
					if writing {
						mu.Lock()
						h.granted()
						counts[key]++
						h.work(inside)
						mu.Unlock()
						writes++
					} else {
						mu.RLock()
						h.granted()
						h.result += uint64(counts[key])
						h.work(inside)
						mu.RUnlock()
					}
					h.work(outside)
				}
				updates[i] = writes
				return turns
			}
		}
		t.Run(workers...)
		return counts.check(harness.Sum(updates))
	})
}
