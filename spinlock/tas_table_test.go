package spinlock

import (
	"testing"

	"github.com/kernsync/kernsync/internal/park"
	"github.com/kernsync/kernsync/internal/testing/testkit"
)

func TestCrowdOnOneTASIsOneStepInItsBucket(t *testing.T) {
	const crowd = 200
	var l TAS
	l.Lock()
	var tasks []testkit.Task
	for range crowd {
		tasks = append(tasks, testkit.Go(func() { l.Lock(); defer l.Unlock() }))
	}
	testkit.AwaitParked(t, crowd)
	if steps := bucketLength(&l); steps != 1 {
		t.Errorf("a search for another lock's sleepers takes %d steps, want 1", steps)
	}
	l.Unlock()
	testkit.Wait(t, tasks...)
}

//go:norace
func bucketLength(l *TAS) (n int) {
	park.Guard(l).LockUnseen()
	for q := tasTable[park.Hash(l)].first; q != nil; q = q.next {
		n++
	}
	park.Guard(l).UnlockUnseen()
	return n
}
