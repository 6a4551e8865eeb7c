package percpu

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"unsafe"

	"github.com/kernsync/kernsync/internal/model"
	"github.com/kernsync/kernsync/internal/testing/locktest"
	"github.com/kernsync/kernsync/internal/testing/testkit"
)

const noReaderPanic = "percpu: RUnlock of an RWMutex with no reader"

func (rw *RWMutex) isSpread() bool { return rw.open.ReadOnce() != nil }

// spreadIfReadable does what a fight would.
func (rw *RWMutex) spreadIfReadable() {
	if rw.TryRLock() {
		rw.spread()
		rw.RUnlock()
	}
}

func newSpread() *RWMutex {
	rw := new(RWMutex)
	rw.spreadIfReadable()
	return rw
}

func passThrough(l sync.Locker) {
	l.Lock()
	defer l.Unlock()
}

func needTwoPs(t *testing.T) {
	if testkit.SetProcs(t, 2); runtime.GOMAXPROCS(0) != 2 {
		t.Skip("this platform has one P")
	}
}

// An eagerRWMutex opens its shares again after every write.
type eagerRWMutex struct{ *RWMutex }

func (rw eagerRWMutex) Unlock() {
	rw.RWMutex.Unlock()
	rw.spreadIfReadable()
}

func TestRWMutex(t *testing.T) {
	locktest.RunRW(t, locktest.RWSubject{
		New:     func() locktest.RWLocker { return new(RWMutex) },
		Package: "percpu",
	})
}

func TestRWMutexWithSharesOpen(t *testing.T) {
	locktest.RunRW(t, locktest.RWSubject{
		New:                     func() locktest.RWLocker { return eagerRWMutex{newSpread()} },
		Package:                 "percpu",
		WriterFindsStrayRUnlock: true,
	})
}

func TestNextWriterFindsAStrayRUnlock(t *testing.T) {
	for name, write := range map[string]func(*RWMutex){
		"Lock":        (*RWMutex).Lock,
		"TryLock":     func(rw *RWMutex) { rw.TryLock() },
		"LockContext": func(rw *RWMutex) { rw.LockContext(context.Background()) },
	} {
		t.Run(name, func(t *testing.T) {
			rw := newSpread()
			for strays := 1; strays <= 3; strays++ {
				for range strays {
					rw.RUnlock()
				}
				testkit.Panics(t, noReaderPanic, func() { write(rw) })

				testkit.Run(t, rw.RLock)
				if rw.TryLock() {
					t.Fatal("after the panic a writer got in beside a reader")
				}
				rw.RUnlock()
				testkit.Run(t, func() { write(rw); rw.Unlock() })
				if rw.spreadIfReadable(); !rw.isSpread() {
					t.Fatal("after the panic the lock does not spread")
				}
			}
		})
	}
}

func TestReadersAreCountedAcrossSwitchesAndProcs(t *testing.T) {
	testkit.SetProcs(t, 1)
	var rw RWMutex
	readers, most := 0, 0
	for _, procs := range []int{1, 3, 2, 9, 1} {
		rw.spreadIfReadable()
		runtime.GOMAXPROCS(procs) // perhaps more than there are shares
		testkit.Run(t, testkit.Copies(16, rw.RLock)...)
		testkit.Run(t, testkit.Copies(10, rw.RUnlock)...)
		readers += 6
		if rw.TryLock() {
			t.Fatalf("a writer got in beside %d readers", readers)
		}
		rw.spreadIfReadable()
		if most = max(most, runtime.GOMAXPROCS(0)); len(rw.kept.perP) < most {
			t.Errorf("%d shares for %d Ps", len(rw.kept.perP), most)
		}
	}
	testkit.Run(t, testkit.Copies(readers-1, rw.RUnlock)...)
	writer := testkit.Go(rw.Lock)
	testkit.AwaitParked(t, 1)
	rw.RUnlock()
	testkit.Wait(t, writer)
}

// With no write for long, readers who enter on one P and leave on another wrap both shares.
func TestSharesMayWrap(t *testing.T) {
	needTwoPs(t)
	for _, moved := range []uint64{1, 1 << 24, 1<<38 + 1, 1<<39 - 1, 1 << 50} {
		rw := newSpread()
		rw.kept.perP[0].word.Add(moved * enter)
		rw.kept.perP[1].word.Add((moved - 1) * leave)
		if rw.TryLock() {
			t.Fatalf("after %d moves a writer got in beside a reader", moved)
		}
		if rw.RUnlock(); !rw.TryLock() {
			t.Fatalf("after %d moves the lock is not free", moved)
		}
	}
}

func TestSpreadReadersLeaveTheLockItselfAlone(t *testing.T) {
	testkit.MisusesLocks(t)
	rw := newSpread()
	turn := func() uint32 {
		defer rw.central.Leave()
		return rw.central.Enter().Turn()
	}
	before := turn()
	rw.RLock()
	rw.TryRLock()
	rw.RLockContext(t.Context())
	for range 3 {
		rw.RUnlock()
	}
	if entries := turn() - before - 1; entries != 0 {
		t.Errorf("%d readers entered the central lock, want none", entries)
	}
}

func TestRWMutexIsSmallUntilReadersFight(t *testing.T) {
	testkit.SkipUnderLockdep(t)
	if size := unsafe.Sizeof(RWMutex{}); size > 64 && !model.Enabled { // the checker has a larger Mutex
		t.Errorf("an RWMutex takes %d bytes, want at most 64", size)
	}
	locks := make([]RWMutex, 300) // a new one for each run
	testkit.NoAllocs(t, func() {
		rw := &locks[0]
		locks = locks[1:]
		for range 1000 {
			passThrough(rw.RLocker())
		}
		rw.LockContext(t.Context())
		rw.Unlock()
	})
}

// fight has readers on two Ps take the lock until stop reports true, with a write after each
// readsPerWrite reads, unless that is zero.
func fight(t *testing.T, rw *RWMutex, read func(), readsPerWrite int, stop func() bool) {
	needTwoPs(t)
	testkit.MisusesLocks(t)
	var mu sync.Mutex // takes the readers in turn, so that the counts are exact
	var over atomic.Bool
	defer over.Store(true)
	reads := 0
	testkit.Run(t, testkit.Copies(2, func() {
		for !over.Load() {
			if !mu.TryLock() { // sleeping would bring both to one P
				continue
			}
			read()
			read() // with company
			rw.RUnlock()
			rw.RUnlock()
			if reads += 2; stop() {
				over.Store(true)
			} else if readsPerWrite > 0 && reads%readsPerWrite == 0 {
				passThrough(rw)
			}
			if reads%turnsPerSample == 0 && readsPerWrite == 0 {
				read() // shifts the sample between the two reads above
				rw.RUnlock()
			}
			mu.Unlock()
		}
	})...)
}

func TestFightingReadersSpread(t *testing.T) {
	var rw RWMutex
	for name, read := range map[string]func(){
		"RLock":        rw.RLock,
		"TryRLock":     func() { rw.TryRLock() },
		"RLockContext": func() { rw.RLockContext(t.Context()) },
	} {
		fight(t, &rw, read, 0, func() bool { return rw.isSpread() })
		if !rw.TryLock() || rw.isSpread() {
			t.Fatalf("%s: a writer did not gather the shares", name)
		}
		rw.Unlock()
	}
}

func TestFrequentWritesKeepTheLockOrdinary(t *testing.T) {
	var rw RWMutex
	fights, last := 0, uint32(0)
	fight(t, &rw, rw.RLock, 100, func() bool {
		if p := rw.fights.lastP.ReadOnce(); p != last {
			fights, last = fights+1, p
		}
		return rw.isSpread() || fights > 6*fightsPerShare
	})
	if rw.kept != nil {
		t.Error("the lock spread with a write in every 100 reads")
	}
}

func TestOnlyASwitchThatPaidIsSoonRepeated(t *testing.T) {
	needTwoPs(t)
	var rw RWMutex
	const worth = 2 * readsWorthAShare
	for _, test := range []struct{ reads, needed uint32 }{
		{0, 2 * fightsPerShare}, {worth, 1}, {worth - 1, 2 * fightsPerShare}, {100 * worth, 1},
	} {
		rw.spreadIfReadable()
		for range test.reads {
			passThrough(rw.RLocker())
		}
		rw.Lock()
		if got := rw.fights.needed.ReadOnce(); got != test.needed {
			t.Errorf("after %d reads the next switch needs %d fights, want %d", test.reads, got, test.needed)
		}
		rw.Unlock()
	}
}
