package rcu_test

import (
	"runtime"
	"testing"
	"testing/synctest"
	"weak"

	"github.com/kernsync/kernsync/internal/testing/testkit"
	"github.com/kernsync/kernsync/rcu"
)

// An entrance opens a read section, and returns the function that ends it.
type entrance func(*rcu.Domain) (leave func())

func byToken(d *rcu.Domain) (leave func()) {
	token := d.ReadLock()
	return func() { d.ReadUnlock(token) }
}

func byReader(d *rcu.Domain) (leave func()) {
	r := d.NewReader()
	r.Lock()
	return func() {
		r.Unlock()
		r.Close()
	}
}

func eachEntrance(t *testing.T, test func(*testing.T, entrance)) {
	t.Run("ReadLock", func(t *testing.T) { test(t, byToken) })
	t.Run("Reader", func(t *testing.T) { test(t, byReader) })
}

// inBubbles runs the test with each entrance under synctest, where time is exact, and a lost
// wake-up or a goroutine left behind is a failure.
func inBubbles(t *testing.T, test func(*testing.T, entrance)) {
	eachEntrance(t, func(t *testing.T, enter entrance) {
		synctest.Test(t, func(t *testing.T) { test(t, enter) })
	})
}

// start runs f until it returns or blocks. It is for use in a bubble, as are the next two.
func start(f func()) testkit.Task {
	defer synctest.Wait()
	return testkit.Go(f)
}

func wantWaiting(t *testing.T, task testkit.Task, what string) {
	t.Helper()
	if synctest.Wait(); task.Done() {
		t.Errorf("%s has returned, want it waiting", what)
	}
}

func wantDone(t *testing.T, task testkit.Task, what string) {
	t.Helper()
	if synctest.Wait(); !task.Done() {
		t.Errorf("%s is waiting, want it to have returned", what)
	}
}

// A blob is too big to share an allocation with anything else.
type blob [64]byte

func awaitCollected[T any](t *testing.T, what string, p weak.Pointer[T]) {
	t.Helper()
	testkit.Eventually(t, what+" to be collected", func() bool {
		runtime.GC()
		return p.Value() == nil
	})
}
