package wait

import (
	"math"
	"runtime"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/build"
	"github.com/kernsync/kernsync/internal/race"
	"github.com/kernsync/kernsync/internal/ring"
)

// A Crowd lets any number of goroutines sleep until the same thing is there for them,
// such as an item or room for one.
//
// Only one wake-up is in flight at a time. Whoever is woken passes it on as it leaves, if
// there is more to be had, so a burst does not wake a goroutine for every item.
type Crowd struct {
	_      ring.Pad
	wanted arch.Uint32 // somebody sleeps, and nobody is on the way
	tokens tokens
	_      ring.Pad

	mu       mutex
	sleepers int // those for whom there is no token yet
	stride   Stride
	misses   arch.Uint32 // spins that failed in a row; a hint
	_        ring.Pad
}

// Init makes the crowd ready for use.
func (c *Crowd) Init() { c.tokens.init(math.MaxInt32) } // tokens take no memory

// Bound says, before first use, how much the queue holds, if there is a limit.
func (c *Crowd) Bound(capacity int) { c.stride.Bound(capacity) }

// AfterUpdate is a full barrier when it follows a Swap, Add or successful CompareAndSwap.
// It is the kernel's smp_mb__after_atomic, and free on x86.
func AfterUpdate() {
	if !build.Native || runtime.GOARCH != "amd64" {
		// Orders the update before the next look. Pairs with Crowd.announce or Bell.Wake.
		arch.SmpMb()
	}
}

// Wanted reports whether the caller must Wake. It must follow the update that makes the
// crowd ready, and an AfterUpdate.
func (c *Crowd) Wanted() bool { return c.wanted.ReadOnce() != 0 }

// Wake wakes one sleeper, if one is wanted.
func (c *Crowd) Wake() {
	c.mu.lock()
	if c.Wanted() {
		c.wakeOne()
	}
	c.mu.unlock()
}

//go:norace
func (c *Crowd) wakeOne() {
	c.wanted.WriteOnce(0)
	if c.sleepers > 0 {
		c.sleepers--
		race.Disable() // a wake-up orders nothing; the item does
		c.tokens.put()
		race.Enable()
	}
}

// Retry follows a try that failed. It repeats it until it reports true, sleeping whenever
// ready is false, and gives up if stop's channel is closed. ready runs under the crowd's
// lock, and tells whether a try might succeed. backlog is for [Stride.Pause].
func (c *Crowd) Retry(stop interface{ Done() <-chan struct{} }, backlog func() int, ready, try func() bool) (ok bool) {
	if c.spin(backlog, try) {
		return true
	}
	noteParking()
	woken := false
	for done := stop.Done(); !ok; ok = try() {
		if !c.join(ready) {
			continue
		}
		if !c.sleep(done) {
			break
		}
		woken = true
		// So much at once is a stream, which repays a failed spin. Without one, two sides that
		// have come to take turns on one core would never part again.
		if budget(1) > 0 && backlog() >= plenty {
			c.misses.WriteOnce(0)
		}
	}
	if woken {
		c.passOn(ready)
	}
	return ok
}

// spin stays away before each look, as a Pacer does. After a few failures in a row it spins
// only now and then.
func (c *Crowd) spin(backlog func() int, try func() bool) bool {
	misses := c.misses.ReadOnce()
	if budget(1) == 0 || c.Wanted() {
		return false
	}
	if misses >= 4 && misses%maxPenalty != 0 {
		c.misses.WriteOnce(misses + 1)
		return false
	}
	// A queue too small to last out a pause is better served by taking turns on one core.
	overflowed, ok := c.stride.Pause(backlog), try()
	if overflowed || !ok {
		c.misses.WriteOnce(misses + 1)
	} else if misses != 0 {
		c.misses.WriteOnce(0)
	}
	return ok
}

// announce reports whether there is no need to sleep after all.
func (c *Crowd) announce(ready func() bool) bool {
	c.wanted.WriteOnce(1)
	// Orders the announcement before the recheck. Pairs with AfterUpdate.
	arch.SmpMb()
	return ready()
}

//go:norace
func (c *Crowd) join(ready func() bool) (joined bool) {
	c.mu.lock()
	if joined = !c.announce(ready); joined {
		c.sleepers++
	} else if c.sleepers == 0 {
		c.wanted.WriteOnce(0)
	}
	c.mu.unlock()
	return joined
}

// sleep reports false if the caller has given up, and left the crowd.
func (c *Crowd) sleep(done <-chan struct{}) (woken bool) {
	race.Disable() // as in wakeOne
	woken = c.tokens.take(done) || !c.leave()
	race.Enable()
	return woken
}

// leave reports false if the caller has been woken meanwhile, and so must try again.
//
//go:norace
func (c *Crowd) leave() (left bool) {
	c.mu.lock()
	if left = c.sleepers > 0; left {
		c.sleepers--
	} else {
		c.tokens.take(nil) // there is one for everybody, so this does not wait
	}
	c.mu.unlock()
	return left
}

//go:norace
func (c *Crowd) passOn(ready func() bool) {
	c.mu.lock()
	if c.sleepers > 0 && c.announce(ready) {
		c.wakeOne()
	}
	c.mu.unlock()
}
