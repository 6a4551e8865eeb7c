package chantest

import (
	"errors"
	"testing"
	"testing/synctest"

	"github.com/kernsync/kernsync/internal/testing/testkit"
)

// InBubble is [synctest.Test] with a timeout, which a wait that is not durable
// would otherwise lack.
func InBubble(t *testing.T, f func(*testing.T)) {
	t.Helper()
	testkit.Run(t, func() { synctest.Test(t, f) })
}

// A Pending is a call running in a bubble.
type Pending struct {
	task testkit.Task
	err  error
}

// Blocked starts a call, and ends the test unless it blocks durably.
func Blocked(t *testing.T, call func() error) *Pending {
	t.Helper()
	p := new(Pending)
	p.task = testkit.Go(func() { p.err = call() })
	p.Waits(t)
	return p
}

// Waits ends the test unless the call is still blocked once the bubble is at rest.
func (p *Pending) Waits(t *testing.T) {
	t.Helper()
	if synctest.Wait(); p.task.Done() {
		t.Fatalf("the call returned %v, want it to wait", p.err)
	}
}

// Returns ends the test unless the call returns want without any time passing.
func (p *Pending) Returns(t *testing.T, want error) {
	t.Helper()
	if synctest.Wait(); !p.task.Done() {
		t.Fatalf("the call still waits, want it to return %v", want)
	}
	if !errors.Is(p.err, want) {
		t.Fatalf("the call returned %v, want %v", p.err, want)
	}
}
