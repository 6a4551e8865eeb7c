package wait

import "github.com/kernsync/kernsync/arch"

// A Gate is a lock whose waiters can give up. It is handed to them in turn, so
// that a holder which blocks inside and comes straight back starves nobody.
type Gate struct {
	contenders arch.Uint32 // the holder, and those who wait
	handover   tokens      // a token is the lock, on its way to a waiter
}

// Init makes the gate ready for use.
func (g *Gate) Init() { g.handover.init(1) }

// TryEnter takes the lock and reports true, or joins the queue. The caller must
// then call Await.
func (g *Gate) TryEnter() bool {
	// Acquire: the lock before the critical section. Pairs with Leave.
	return g.contenders.Add(1) == 1
}

// Await reports true with the lock held, or false if done was closed first.
func (g *Gate) Await(done <-chan struct{}) bool {
	for !g.handover.take(done) {
		// A sole contender cannot withdraw, since a token is already meant for it.
		if n := g.contenders.ReadOnce(); n > 1 && g.contenders.CompareAndSwap(n, n-1) {
			return false
		}
		Yield()
	}
	return true
}

// Leave releases the lock. It does not wait.
func (g *Gate) Leave() {
	// Release: the critical section before the lock is free. Pairs with TryEnter.
	if g.contenders.Add(^uint32(0)) > 0 {
		g.handover.put()
	}
}
