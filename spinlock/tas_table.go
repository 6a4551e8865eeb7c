package spinlock

import (
	"github.com/kernsync/kernsync/internal/model"
	"github.com/kernsync/kernsync/internal/park"
)

// A TAS has no room for its sleepers, so they are kept in a table, as a futex's are. Each bucket lists
// the locks that have sleepers, and each of those has its own queue: a crowd on one slows no other.
var tasTable [1 << park.GuardBits]tasBucket

type tasBucket struct{ first *tasQueue }

type tasQueue struct {
	lock     *TAS
	next     *tasQueue
	sleepers park.Queue[struct{}]
}

var (
	tasQueues park.Pool[tasQueue]
	waiters   park.Waiters[struct{}]
)

// sleepOn sleeps until take reports true. Whoever frees the lock must then call wakeOne. Neither needs a
// fence, since both take the guard.
func sleepOn(l *TAS, take func() bool) {
	w := waiters.Get(park.Contended)
	for enqueueUnless(take, l, w) {
		w.Park(nil)
	}
	waiters.Put(w)
}

//go:norace
func enqueueUnless(take func() bool, l *TAS, w *park.Waiter[struct{}]) bool {
	park.Guard(l).LockUnseen()
	defer park.Guard(l).UnlockUnseen()
	if take() {
		return false
	}
	link := findQueue(l)
	if *link == nil {
		*link = tasQueues.Get()
		(*link).lock = l
	}
	(*link).sleepers.Push(w)
	return true
}

//go:norace
func wakeOne(l *TAS) {
	var woken park.WakeList[struct{}]
	park.Guard(l).LockUnseen()
	if link := findQueue(l); *link != nil {
		q := *link
		w := q.sleepers.First()
		q.sleepers.Remove(w)
		woken.Add(w)
		if q.sleepers.IsEmpty() {
			*link, q.next, q.lock = q.next, nil, nil
			tasQueues.Put(q)
		}
	}
	park.Guard(l).UnlockUnseen()
	woken.Wake()
}

// findQueue returns the link to a lock's queue, or the nil at the end of its bucket.
//
//go:norace
func findQueue(l *TAS) **tasQueue {
	link := &model.Global(&tasTable[park.Hash(l)]).first
	for *link != nil && (*link).lock != l {
		link = &(*link).next
	}
	return link
}
