package main

import (
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/kernsync/kernsync/mcs"
	"github.com/kernsync/kernsync/spinlock"
	"github.com/kernsync/kernsync/ticket"
)

var (
	lockFamily     = family{"locks", 1.15}
	fairLockFamily = family{"fair locks", 1.5}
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

func lockGrid() []row {
	var mutexes, rwMutexes, fair []row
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

func keepsUpWith(peer string) []goal {
	return append(frugalBeside(peer), floor.atLeast(0.95, rate, peer), floor.atMost(3, longestWait, peer))
}

func mutexCell(load sectionLoad) row {
	return row{
		name:   "grid/mutex/" + load.name(),
		work:   fmt.Sprint("a map update ", load),
		family: lockFamily,
		ours:   []contender{updating("spinlock.Mutex", load, func() sync.Locker { return isolated[spinlock.Mutex]() })},
		peers:  []contender{updating(syncMutex, load, func() sync.Locker { return isolated[sync.Mutex]() })},
		goals:  keepsUpWith(syncMutex),
	}
}

func rwMutexCell(load sectionLoad, turnsPerWrite uint32) row {
	percent := 100 / float64(turnsPerWrite)
	return row{
		name:   fmt.Sprintf("grid/rwmutex/%s/%gpct", load.name(), percent),
		work:   fmt.Sprintf("a map lookup or, %g %% of the time, an update %v", percent, load),
		family: lockFamily,
		ours:   []contender{sharing("spinlock.RWMutex", load, turnsPerWrite, func() rwLocker { return isolated[spinlock.RWMutex]() })},
		peers:  []contender{sharing(syncRWMutex, load, turnsPerWrite, func() rwLocker { return isolated[sync.RWMutex]() })},
		goals:  keepsUpWith(syncRWMutex),
	}
}

func fairLockCell(load sectionLoad) row {
	return row{
		name:   "grid/fair/" + load.name(),
		work:   fmt.Sprint("a map update ", load),
		family: fairLockFamily,
		ours: []contender{
			updating("ticket.Mutex", load, func() sync.Locker { return isolated[ticket.Mutex]() }),
			updating("mcs.Mutex", load, func() sync.Locker { return isolated[mcs.Mutex]() }),
		},
		peers: []contender{updating(channelLock, load, func() sync.Locker { return make(slotLock, 1) })},
		goals: append(frugalBeside(channelLock), floor.atLeast(0.8, rate, channelLock)),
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

func updating(name string, load sectionLoad, newLock func() sync.Locker) contender {
	return inTwoPasses(name, func(t *trial, c *crew) error {
		mu, counts := newLock(), newScoreboard()
		inside, outside := choreOf(load.inside), choreOf(load.outside)
		workers := make([]worker, load.goroutines)
		for i := range workers {
			h := c.hire()
			workers[i] = func() (turns int) {
				for ; t.wants(turns); turns++ {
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
		return counts.check(sum(t.run(workers...)))
	})
}

func sharing(name string, load sectionLoad, turnsPerWrite uint32, newLock func() rwLocker) contender {
	return inTwoPasses(name, func(t *trial, c *crew) error {
		mu, counts := newLock(), newScoreboard()
		inside, outside := choreOf(load.inside), choreOf(load.outside)
		workers, updates := make([]worker, load.goroutines), make([]int, load.goroutines)
		for i := range workers {
			h := c.hire()
			workers[i] = func() (turns int) {
				writes := 0
				for ; t.wants(turns); turns++ {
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
		t.run(workers...)
		return counts.check(sum(updates))
	})
}
