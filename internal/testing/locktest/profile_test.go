package locktest_test

import (
	"runtime"
	"runtime/pprof"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/kernsync/kernsync/internal/testing/testkit"
	"github.com/kernsync/kernsync/mcs"
	"github.com/kernsync/kernsync/percpu"
	"github.com/kernsync/kernsync/seqlock"
	"github.com/kernsync/kernsync/spinlock"
	"github.com/kernsync/kernsync/ticket"
)

type side struct{ lock, unlock func() }

func sideOf(l sync.Locker) side { return side{l.Lock, l.Unlock} }

//go:noinline
func usersUnlock(s side) { s.unlock() }

// blamed returns the delay that the mutex profile puts under usersUnlock.
func blamed() time.Duration {
	var text strings.Builder
	pprof.Lookup("mutex").WriteTo(&text, 1)
	var perSecond, cycles, total float64
	for line := range strings.Lines(text.String()) {
		if rate, ok := strings.CutPrefix(line, "cycles/second="); ok {
			perSecond, _ = strconv.ParseFloat(strings.TrimSpace(rate), 64)
		} else if strings.Contains(line, " @ ") {
			cycles, _ = strconv.ParseFloat(strings.Fields(line)[0], 64)
		} else if strings.Contains(line, ".usersUnlock+") {
			total += cycles
		}
	}
	return time.Duration(total / perSecond * float64(time.Second))
}

func TestMutexProfileBlamesTheHolder(t *testing.T) {
	defer runtime.SetMutexProfileFraction(runtime.SetMutexProfileFraction(1))
	const hold = 20 * time.Millisecond
	both := func(l sync.Locker) [2]side { return [2]side{sideOf(l), sideOf(l)} }
	rw, seq, queued := new(spinlock.RWMutex), new(seqlock.Lock), new(mcs.Lock)
	scaling, cancellable := new(percpu.RWMutex), new(spinlock.Mutex)
	node := func() side {
		n := new(mcs.Node)
		return side{func() { queued.Acquire(n) }, func() { queued.Release(n) }}
	}
	for name, sides := range map[string][2]side{
		"spinlock.Mutex": both(new(spinlock.Mutex)),
		"TAS":            both(new(spinlock.TAS)),
		"RWMutex.Lock":   {sideOf(rw.RLocker()), sideOf(rw)},
		"RWMutex.RLock":  {sideOf(rw), sideOf(rw.RLocker())},
		"percpu.Lock":    {sideOf(scaling.RLocker()), sideOf(scaling)},
		"percpu.RLock":   {sideOf(scaling), sideOf(scaling.RLocker())},
		"LockContext":    {sideOf(cancellable), {func() { cancellable.LockContext(t.Context()) }, cancellable.Unlock}},
		"ticket.Mutex":   both(new(ticket.Mutex)),
		"mcs.Mutex":      both(new(mcs.Mutex)),
		"mcs.Lock":       {node(), node()},
		"seqlock.Lock":   {{seq.WriteLock, seq.WriteUnlock}, {seq.WriteLock, seq.WriteUnlock}},
	} {
		t.Run(name, func(t *testing.T) {
			holder, waiter := sides[0], sides[1]
			before, parked, start := blamed(), testkit.Parked(), time.Now()
			holder.lock()
			task := testkit.Go(func() { waiter.lock(); waiter.unlock() })
			testkit.AwaitParked(t, parked+1)
			time.Sleep(hold)
			usersUnlock(holder)
			testkit.Wait(t, task)
			// The true wait lies between hold and the whole span, however busy the host.
			span := time.Since(start)
			if got := blamed() - before; got < hold/2 || got > 2*span {
				t.Errorf("the profile shows %v, want between %v and %v", got, hold, span)
			}
		})
	}
}
