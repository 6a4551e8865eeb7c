package mcs

import (
	"testing"
	"unsafe"

	"github.com/kernsync/kernsync/internal/model"
	"github.com/kernsync/kernsync/internal/testing/testkit"
)

func TestSizes(t *testing.T) {
	testkit.SkipUnderLockdep(t)
	const pointer = unsafe.Sizeof(uintptr(0))
	if got := unsafe.Sizeof(Lock{}); got != pointer {
		t.Errorf("a Lock takes %d bytes, documented as one pointer", got)
	}
	if got := unsafe.Sizeof(Mutex{}); got != 3*pointer {
		t.Errorf("a Mutex takes %d bytes, documented as three words", got)
	}
	// The checker parks by other means.
	if got := unsafe.Sizeof(Node{}); !model.Enabled && (got > 56 || pointer == 8 && got != 56) {
		t.Errorf("a Node takes %d bytes, documented as 56", got)
	}
}

// The successor is stopped between joining the queue and linking itself, where
// the scheduler rarely stops it.
func TestReleaseSleepsUntilSuccessorLinks(t *testing.T) {
	var l Lock
	var m Mutex
	var first, behindLock, behindMutex Node
	l.Acquire(&first)
	l.tail.Swap(&behindLock)
	m.Lock()
	m.contenders.Add(1)
	m.tail.Swap(&behindMutex)

	releases := []testkit.Task{testkit.Go(func() { l.Release(&first) }), testkit.Go(m.Unlock)}
	testkit.AwaitParked(t, 2)
	testkit.Run(t,
		func() { behindLock.follow(&first.next); behindLock.await(true) },
		func() { behindMutex.follow(&m.first); behindMutex.await(true) })
	testkit.Wait(t, releases...)
	if first.next.node.ReadOnce() != nil || m.first.node.ReadOnce() != nil {
		t.Error("a link still leads to its successor")
	}
}
