package locktest

import (
	"context"
	"runtime"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/kernsync/kernsync/internal/testing/testkit"
)

// A contest is a free lock, with two sides of it that exclude each other.
type contest struct {
	lock           Locker
	holder, waiter sync.Locker
	wait           func(context.Context) error // the waiter's Lock, with a context
}

type contextSubject func() contest

func (s contextSubject) run(t *testing.T) {
	withAndWithoutProfile(t, func(t *testing.T) {
		t.Run("DoneMattersOnlyToAWait", s.doneMattersOnlyToAWait)
		t.Run("FirstGivesUp", func(t *testing.T) { s.oneOfThreeGivesUp(t, 0) })
		t.Run("MiddleGivesUp", func(t *testing.T) { s.oneOfThreeGivesUp(t, 1) })
		t.Run("LastGivesUp", func(t *testing.T) { s.oneOfThreeGivesUp(t, 2) })
		t.Run("CancelRacesWithUnlock", s.cancelRacesWithUnlock)
		t.Run("DeadlinesInABubble", s.deadlinesInABubble)
	})
}

// Under the mutex profile a waiter sleeps in another way, with a goroutine to help it.
func withAndWithoutProfile(t *testing.T, test func(*testing.T)) {
	t.Run("Plain", test)
	defer runtime.SetMutexProfileFraction(runtime.SetMutexProfileFraction(1))
	t.Run("Profiled", test)
}

func doneContext() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	return ctx
}

func checkErr(t testkit.TB, got, want error) {
	t.Helper()
	if got != want {
		t.Errorf("the wait ended with %v, want %v", got, want)
	}
}

func (s contextSubject) doneMattersOnlyToAWait(t *testing.T) {
	expired, cancel := context.WithDeadline(t.Context(), time.Time{})
	defer cancel()
	c := s()
	for ctx, want := range map[context.Context]error{
		doneContext():            context.Canceled,
		expired:                  context.DeadlineExceeded,
		testkit.DoneWithoutErr(): context.Canceled,
	} {
		if err := c.wait(ctx); err != nil || c.lock.TryLock() {
			t.Fatalf("a free lock was not taken, and the error is %v", err)
		}
		c.waiter.Unlock()
		c.holder.Lock()
		testkit.Run(t, func() { checkErr(t, c.wait(ctx), want) })
		c.holder.Unlock()
		checkFree(t, c.lock)
	}
}

func (s contextSubject) oneOfThreeGivesUp(t *testing.T, quitter int) {
	c := s()
	c.holder.Lock()
	doomed, cancel := context.WithCancel(t.Context())
	defer cancel()
	var waiters [3]testkit.Task
	for place := range waiters {
		ctx, want := t.Context(), error(nil)
		if place == quitter {
			ctx, want = doomed, context.Canceled
		}
		waiters[place] = testkit.Go(func() {
			err := c.wait(ctx)
			if checkErr(t, err, want); err == nil {
				c.waiter.Unlock()
			}
		})
		testkit.AwaitParked(t, place+1)
	}
	cancel()
	testkit.Wait(t, waiters[quitter])
	testkit.AwaitParked(t, 2)
	testkit.Eventually(t, "the quitter's helper to end", func() bool { return testkit.Relays() <= 2 })
	c.holder.Unlock()
	testkit.Wait(t, waiters[:]...)
	testkit.Eventually(t, "every helper to end", func() bool { return testkit.Relays() == 0 })
	checkFree(t, c.lock)
}

// Whichever wins, the result says who holds the lock, and a plain waiter is not stranded.
func (s contextSubject) cancelRacesWithUnlock(t *testing.T) {
	c := s()
	for round := range testkit.Scale(1000) {
		ctx, cancel := context.WithCancel(t.Context())
		c.holder.Lock()
		tasks := make([]testkit.Task, 3)
		for place := range tasks {
			tasks[place] = testkit.Go(func() {
				if place == round%3 {
					c.waiter.Lock()
				} else if c.wait(ctx) != nil {
					return
				}
				c.waiter.Unlock()
			})
			runtime.Gosched()
		}
		if round%2 == 0 {
			cancel()
		}
		c.holder.Unlock()
		cancel()
		testkit.Wait(t, tasks...)
		checkFree(t, c.lock)
	}
}

func (s contextSubject) deadlinesInABubble(t *testing.T) {
	c := s()
	for range 2 { // nothing of one bubble may reach the next
		testkit.Run(t, func() { synctest.Test(t, c.outwaitOrNot) })
		checkFree(t, c.lock)
	}
}

func (c contest) outwaitOrNot(t *testing.T) {
	const hold = time.Hour
	start := time.Now()
	c.holder.Lock()
	var waiters sync.WaitGroup
	for _, patience := range []time.Duration{time.Minute, 2 * hold, time.Second} {
		waiters.Go(func() {
			ctx, cancel := context.WithTimeout(t.Context(), patience)
			defer cancel()
			err := c.wait(ctx)
			if err == nil {
				c.waiter.Unlock()
			}
			if waited := time.Since(start); waited != min(patience, hold) || (err == nil) != (patience > hold) {
				t.Errorf("with %v to spare, the wait ended with %v after %v", patience, err, waited)
			}
		})
		synctest.Wait()
	}
	time.Sleep(hold)
	c.holder.Unlock()
	waiters.Wait()
}

func (s RWSubject) writerThatGivesUpLetsReadersIn(t *testing.T) {
	withAndWithoutProfile(t, func(t *testing.T) {
		rw := s.New()
		rw.RLock() // throughout, so that no unlock wakes anyone
		ctx, cancel := context.WithCancel(t.Context())
		writer := testkit.Go(func() { checkErr(t, rw.LockContext(ctx), context.Canceled) })
		testkit.AwaitParked(t, 1)
		plain := testkit.Go(rw.RLock)
		patient := testkit.Go(func() { checkErr(t, rw.RLockContext(t.Context()), nil) })
		testkit.AwaitParked(t, 3)
		cancel()
		testkit.Wait(t, writer, plain, patient)
		if !rw.TryRLock() {
			t.Fatal("the writer still keeps new readers out")
		}
		for range 4 {
			rw.RUnlock()
		}
		checkFree(t, rw)
	})
}

func (s RWSubject) doneContextJoinsReaders(t *testing.T) {
	rw := s.New()
	testkit.Run(t, rw.RLock)
	if err := rw.RLockContext(doneContext()); err != nil {
		t.Fatalf("beside another reader: %v", err)
	}
	rw.RUnlock()
	rw.RUnlock()
	checkFree(t, rw)
}
