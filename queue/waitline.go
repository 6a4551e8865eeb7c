package queue

import (
	"context"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/errs"
	"github.com/kernsync/kernsync/internal/membarrier"
	"github.com/kernsync/kernsync/internal/model"
	"github.com/kernsync/kernsync/internal/park"
	"github.com/kernsync/kernsync/internal/race"
	"github.com/kernsync/kernsync/internal/spin"
)

// These say why a call must wait though the queue may be neither full nor empty. No user sees them.
// Having types of their own, they are told from other errors without a call.
var (
	errHeldUp error = heldUpError{}
	errBehind error = behindError{}
)

type (
	heldUpError struct{}
	behindError struct{}
)

func (heldUpError) Error() string { return "queue: a peer is halfway through the slot" }
func (behindError) Error() string { return "queue: others came first" }

// A waitLine holds the calls that sleep on one side of a queue, in order of arrival.
//
// A sleeper does not wake to try again. Whoever makes an item or room for it carries out its call, as
// on a channel, and wakes it with the result. So it loses no race while it waits for a P, and a
// newcomer has only to keep off the ring while the line is occupied.
type waitLine[T any] struct {
	sleepers park.Queue[request[T]] // every call looks at it
	watchers park.Signal            // those in a select, who hold no place in the line
	mu       park.Mutex
	tries    int // how many of the sleepers are Try calls

	*sideOps[T]
	blocked  error        // ErrFull for senders, ErrEmpty for receivers
	opposite *waitLine[T] // whom a step may unblock; nil if nobody
	waiters  *park.Waiters[request[T]]
	pacer    spin.Pacer
	peers    *spin.Pacer // the other side's; nil if that never waits
	kind     park.Kind
}

// sideOps are behind a pointer, or the queues would not be comparable types.
type sideOps[T any] struct {
	step    func(T) (T, error) // sends or receives one item, without waiting or notifying
	isReady func() bool        // whether a step might now do anything but report blocked; it may be stale
}

type request[T any] struct {
	item T
	err  error
	try  bool // it sleeps only while it is held up
}

func (l *waitLine[T]) init(capacity int, blocked error, step func(T) (T, error), isReady func() bool, opposite *waitLine[T]) {
	l.sideOps, l.blocked, l.opposite = &sideOps[T]{step, isReady}, blocked, opposite
	l.waiters, l.kind = park.WaitersFor[request[T]](), park.KindHere()
	l.pacer.Init(capacity)
	membarrier.Start()
}

// isEmpty reports whether a newcomer may use the ring.
func (l *waitLine[T]) isEmpty() bool {
	race.Disable()
	empty := l.sleepers.IsEmpty()
	race.Enable()
	return empty
}

// isOccupied is for a caller who has just finished with a slot, or closed the queue, and must then serve.
// It is apart so that it inlines.
func (l *waitLine[T]) isOccupied() bool {
	// Orders the slot's stamp before the look for sleepers. Pairs with the HeavyMb in join.
	arch.LightMb()
	return l.isAwaited()
}

func (l *waitLine[T]) isAwaited() bool { return !l.sleepers.IsEmpty() || l.watchers.IsArmed() }

func (l *waitLine[T]) notify() {
	if l != nil && l.isOccupied() {
		l.serve()
	}
}

// serve carries out as many of the sleepers' calls as it can, and of those opposite that this frees.
func (l *waitLine[T]) serve() {
	for {
		var served park.WakeList[request[T]]
		l.mu.LockUnseen()
		l.serveLocked(&served)
		l.mu.UnlockUnseen()
		fired := l.watchers.IsArmed() && l.isReady() // which, like a step, may make room in a Broadcast
		if fired {
			l.watchers.Fire()
		}
		if l = l.opposite; !served.Wake() && !fired || l == nil || !l.isOccupied() {
			return
		}
	}
}

// serveLocked reports whether it stopped because it was held up.
//
//go:norace
func (l *waitLine[T]) serveLocked(served *park.WakeList[request[T]]) (heldUp bool) {
	for w := l.sleepers.First(); w != nil; w = l.sleepers.First() {
		race.Enable()
		race.Acquire(w)
		item, err := l.step(w.Value.item)
		if race.Enabled && err != l.blocked && err != errHeldUp {
			race.Release(w)
		}
		race.Disable()
		switch err {
		case errHeldUp:
			return true
		case l.blocked:
			l.refuseTries(served)
			return false
		}
		w.Value.item = item
		l.finish(w, err, served)
	}
	return false
}

//go:norace
func (l *waitLine[T]) refuseTries(served *park.WakeList[request[T]]) {
	for w := l.sleepers.Last(); l.tries > 0; {
		ahead := l.sleepers.Before(w)
		if w.Value.try {
			l.finish(w, l.blocked, served)
		}
		w = ahead
	}
}

//go:norace
func (l *waitLine[T]) finish(w *park.Waiter[request[T]], err error, served *park.WakeList[request[T]]) {
	if model.Enabled {
		model.Write(&w.Value)
	}
	if w.Value.err = err; w.Value.try {
		l.tries--
	}
	l.sleepers.Remove(w)
	served.Add(w)
}

// watch returns the channel for a select. isReady goes by claims, which are followed by a full barrier, so it
// needs no HeavyMb.
func (l *waitLine[T]) watch() <-chan struct{} {
	if l.sideOps == nil {
		panic(notMade)
	}
	return l.watchers.Watch(l.kind, l.isReady)
}

// try is the slow path of a Try call.
func (l *waitLine[T]) try(item T) (T, error) {
	result, err := l.attempt(item)
	if err == errHeldUp {
		result, err = l.outwaitPeer(item)
	}
	if err != errHeldUp && err != errBehind {
		return result, err
	}
	w := l.enter(request[T]{item: item, try: true}, true)
	w.Park(nil)
	return l.collect(w)
}

// call is the slow path of a call that waits for one item, or for room for one.
func (l *waitLine[T]) call(ctx context.Context, item T) (T, error) {
	result, err := l.poll(item)
	if err == nil || err == ErrClosed {
		return result, err
	}
	done := ctx.Done()
	if done != nil && err == l.blocked && park.IsDone(done) {
		return result, errs.OfDone(ctx)
	}
	w := l.enter(request[T]{item: item}, err == errHeldUp)
	if !w.Park(done) && l.sleepers.Withdraw(&l.mu, w) {
		l.recycle(w)
		return result, errs.OfDone(ctx)
	}
	l.pacer.Woke(l.blocked == ErrEmpty && l.isReady())
	return l.collect(w)
}

// poll repeats attempt for as long as spinning is worth it.
func (l *waitLine[T]) poll(item T) (T, error) {
	result, err := l.attempt(item)
	if l.pacer.IsKeen() && (err == errHeldUp || err == l.blocked) {
		l.pacer.Poll(func() bool {
			result, err = l.attempt(item)
			return err != errHeldUp && err != l.blocked
		})
	}
	if err == errHeldUp {
		return l.outwaitPeer(item)
	}
	return result, err
}

func (l *waitLine[T]) attempt(item T) (result T, err error) {
	if l.sideOps == nil {
		panic(notMade)
	}
	if !l.isEmpty() {
		return result, errBehind
	}
	if result, err = l.step(item); err == nil {
		l.opposite.notify()
	}
	return result, err
}

// outwaitPeer spins for as long as a peer that is running can take over a slot. It backs off first, or it
// would run into the same peer at the next slot.
func (l *waitLine[T]) outwaitPeer(item T) (result T, err error) {
	l.pacer.StayAway()
	spin.Until(spin.Step, func() bool {
		result, err = l.attempt(item)
		return err != errHeldUp
	})
	return result, err
}

// enter puts a request in the line. The caller must then park.
//
//go:norace
func (l *waitLine[T]) enter(r request[T], heldUp bool) *park.Waiter[request[T]] {
	w := l.waiters.Get(l.kind)
	if model.Enabled {
		model.Write(&w.Value)
	}
	w.Value = r
	if l.peers != nil {
		l.peers.PeerSleeps()
	}
	if race.Enabled && (l.blocked == ErrFull || heldUp) {
		race.Release(w) // as if we had used the slot ourselves; a wait for an item orders nothing
	}
	l.join(w)
	return w
}

// collect returns the result of a request that has been carried out.
//
//go:norace
func (l *waitLine[T]) collect(w *park.Waiter[request[T]]) (T, error) {
	race.Acquire(w)
	item, err := w.Value.item, w.Value.err
	l.recycle(w)
	return item, err
}

//go:norace
func (l *waitLine[T]) recycle(w *park.Waiter[request[T]]) {
	if model.Enabled {
		model.Write(&w.Value)
	}
	w.Value = request[T]{}
	l.waiters.Put(w)
}

//go:norace
func (l *waitLine[T]) join(w *park.Waiter[request[T]]) {
	var served park.WakeList[request[T]]
	l.mu.LockUnseen()
	first := l.sleepers.IsEmpty()
	w.Urgent = first && l.pacer.IsUrgent()
	l.sleepers.Push(w)
	if w.Value.try {
		l.tries++
	}
	if first {
		// Orders the announcement before the next look at the ring. Pairs with the barrier in advance:
		// a peer that claims a slot after that look sees that the line is occupied.
		arch.SmpMb()
	}
	heldUp := (first || w.Value.try) && l.serveLocked(&served)
	if heldUp && first {
		// Orders the announcement before the look at a stamp, for a peer that had claimed its slot already.
		// Pairs with isOccupied.
		arch.HeavyMb()
		l.serveLocked(&served)
	}
	l.mu.UnlockUnseen()
	if served.Wake() {
		l.opposite.notify()
	}
}
