package rcu_test

import (
	"runtime"
	"slices"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"weak"

	"github.com/kernsync/kernsync/internal/testing/testkit"
	"github.com/kernsync/kernsync/rcu"
)

func TestTokensOverlapAndChangeHands(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var d rcu.Domain
		first, second := d.ReadLock(), d.ReadLock()
		updater := start(d.Synchronize)
		start(func() { d.ReadUnlock(first) })
		wantWaiting(t, updater, "with one section of two open, Synchronize")
		start(func() { d.ReadUnlock(second) })
		wantDone(t, updater, "Synchronize")
	})
}

func TestReadIsASectionThatEndsOnPanic(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var d rcu.Domain
		var updater testkit.Task
		testkit.Panics(t, "inside", func() {
			d.Read(func() {
				updater = start(d.Synchronize)
				wantWaiting(t, updater, "Synchronize")
				panic("inside")
			})
		})
		wantDone(t, updater, "Synchronize")
	})
}

func TestOutermostReaderSectionCounts(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var d rcu.Domain
		r := d.NewReader()
		defer r.Close()
		wantDone(t, start(d.Synchronize), "with an idle Reader, Synchronize")
		r.Lock()
		r.Lock()
		updater := start(d.Synchronize)
		r.Unlock()
		wantWaiting(t, updater, "after the inner Unlock, Synchronize")
		r.Unlock()
		r.Lock()
		defer r.Unlock()
		wantDone(t, updater, "in the Reader's next section, Synchronize")
	})
}

func TestClosingAReaderLeavesTheOthers(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		for closed := range 3 {
			var d rcu.Domain
			readers := []*rcu.Reader{d.NewReader(), d.NewReader(), d.NewReader()}
			for i := range readers {
				readers[(closed+i)%3].Close()
				for j := i + 1; j < 3; j++ {
					r := readers[(closed+j)%3]
					r.Lock()
					updater := start(d.Synchronize)
					wantWaiting(t, updater, "Synchronize")
					r.Unlock()
					wantDone(t, updater, "Synchronize")
				}
			}
		}
	})
}

func TestClosedReaderIsForgotten(t *testing.T) {
	var d rcu.Domain
	r, closedFirst := d.NewReader(), d.NewReader()
	defer d.NewReader().Close()
	closedFirst.Close()
	r.Close()
	awaitCollected(t, "a closed Reader", weak.Make(r))
	runtime.KeepAlive(closedFirst)
}

func TestDomainsAreIndependent(t *testing.T) {
	inBubbles(t, func(t *testing.T, enter entrance) {
		var busy, quiet rcu.Domain
		defer enter(&busy)()
		wantDone(t, start(quiet.Synchronize), "the other Domain's Synchronize")
	})
}

func TestMisusePanics(t *testing.T) {
	const (
		badToken = "rcu: ReadUnlock with a Token that is not from this Domain's ReadLock"
		closed   = "rcu: Reader is closed, or not from NewReader"
	)
	var d, other rcu.Domain
	testkit.Panics(t, badToken, func() { d.ReadUnlock(rcu.Token{}) })
	token := other.ReadLock()
	testkit.Panics(t, badToken, func() { d.ReadUnlock(token) })
	other.ReadUnlock(token)
	testkit.Panics(t, "rcu: Poll with another Domain's Cookie", func() { d.Poll(other.StartPoll()) })
	testkit.Panics(t, "rcu: nil callback", func() { d.Call(nil) })
	testkit.Panics(t, "rcu: nil callback", func() { d.CallWait(t.Context(), nil) })

	r := d.NewReader()
	testkit.Panics(t, "rcu: Unlock of a Reader that is not locked", r.Unlock)
	r.Lock()
	testkit.Panics(t, "rcu: Close of a Reader that is locked", r.Close)
	r.Unlock()
	r.Close()
	for _, r := range []*rcu.Reader{r, new(rcu.Reader)} {
		testkit.Panics(t, closed, r.Lock)
		testkit.Panics(t, closed, r.Unlock)
		testkit.Panics(t, closed, r.Close)
	}
	testkit.Run(t, d.Synchronize, d.Barrier) // none of it has harmed the Domain
}

func TestTokenGivenTwicePanicsInEveryGracePeriod(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var d rcu.Domain
		leave := byToken(&d)
		leave()
		leave()
		for range 2 {
			testkit.Panics(t, "rcu: a Token was given to ReadUnlock twice", d.Synchronize)
		}
	})
}

func TestReadingDoesNotAllocate(t *testing.T) {
	var d rcu.Domain
	var l rcu.List[int]
	r := d.NewReader()
	defer r.Close()
	l.PushBack(1)
	sum := 0
	for range 1000 { // the portable build counts in a random place, made on first use
		d.Read(func() {})
	}
	testkit.NoAllocs(t, func() {
		d.ReadUnlock(d.ReadLock())
		d.Read(func() { sum++ })
		r.Lock()
		sum++
		r.Unlock()
		d.Poll(rcu.Cookie{})
	})

	// Without inlining, a range over any iterator allocates its closures.
	items := []int{1}
	unavoidable := testing.AllocsPerRun(200, func() {
		for v := range slices.Values(items) {
			sum += v
		}
	})
	if got := testing.AllocsPerRun(200, func() {
		for v := range l.All() {
			sum += v
		}
	}); got > unavoidable {
		t.Errorf("%v allocations for a walk of a List, and %v for one of a slice", got, unavoidable)
	}
}

func TestSectionsOutliveChangesOfGOMAXPROCS(t *testing.T) {
	testkit.SetProcs(t, 1)
	synctest.Test(t, func(t *testing.T) {
		var d rcu.Domain
		for _, procs := range []int{3, 8, 1} {
			leave := byToken(&d)
			updater := start(d.Synchronize)
			runtime.GOMAXPROCS(procs)
			testkit.Run(t, testkit.Copies(4*procs, func() {
				for range 100 {
					d.Read(runtime.Gosched)
				}
			})...)
			wantWaiting(t, updater, "Synchronize")
			start(leave)
			wantDone(t, updater, "Synchronize")
		}
	})
}

func TestReadersNeverSeeARetiredVersion(t *testing.T) {
	type version struct{ retired bool }
	eachEntrance(t, func(t *testing.T, enter entrance) {
		testkit.SetProcs(t, 1)
		var d rcu.Domain
		var current rcu.Pointer[version]
		var finished atomic.Bool
		defer finished.Store(true)
		current.Assign(new(version))
		read := func() {
			for !finished.Load() {
				leave := enter(&d)
				v := current.Dereference()
				runtime.Gosched()
				retired := v.retired
				leave()
				if retired {
					t.Error("a version was retired during a read section")
					return
				}
			}
		}
		update := func() {
			for range testkit.Scale(100) {
				first := current.Swap(new(version))
				d.Synchronize()
				first.retired = true
				second := current.Swap(new(version))
				d.Call(func() { second.retired = true })
				runtime.Gosched()
			}
		}
		readers := []testkit.Task{testkit.Go(read), testkit.Go(read), testkit.Go(read)}
		for procs := range 4 {
			runtime.GOMAXPROCS(procs + 1)
			testkit.Run(t, update, update)
		}
		finished.Store(true)
		testkit.Wait(t, append(readers, testkit.Go(d.Barrier))...)
	})
}
