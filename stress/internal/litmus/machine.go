package litmus

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/kernsync/kernsync/rcu"
	"github.com/kernsync/kernsync/spinlock"
)

// A cell is one round's copy of a shared variable, on cache lines of its own. It can serve as any type.
type cell struct {
	_    [0]atomic.Uint64 // aligns the word on 32-bit machines
	word uint64
	lock spinlock.Mutex

	variable int
	mu       sync.Mutex
	handedOn []rcu.Token // by srcu_down_read
	_        [128]byte
}

// A fault is why a thread did not reach its end. It is raised by a panic.
type fault uint8

const (
	noFault fault = iota
	nullPointer
	wildPointer
	divisionByZero
	strayUnlock
	abandoned // the run has deadlocked
)

var faultNames = [...]string{"", "null-pointer", "wild-pointer", "division-by-zero", "unbalanced-unlock", "deadlock"}

// A thread is the state of one program in one round.
type thread struct {
	run      *Run
	memory   []cell
	locals   []value
	held     []*cell
	sections []section
}

type section struct {
	domain *rcu.Domain
	token  rcu.Token
}

// execute also ends any section that the program has left open, and after a fault frees its locks.
func (t *thread) execute(p *program) (f fault) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case fault:
			f = cause
			for len(t.held) > 0 {
				t.unlock(t.held[0])
			}
		default:
			panic(cause)
		}
		for _, s := range t.sections {
			s.domain.ReadUnlock(s.token)
		}
		t.held, t.sections = t.held[:0], t.sections[:0]
	}()
	p.body(t)
	return noFault
}

func (t *thread) at(address value) *cell {
	i, ok := variableAt(address, len(t.memory))
	switch {
	case ok:
		return &t.memory[i]
	case address == 0:
		panic(nullPointer)
	}
	panic(wildPointer)
}

func (t *thread) tryLock(c *cell) bool {
	taken := c.lock.TryLock()
	if taken {
		t.held = append(t.held, c)
	}
	return taken
}

func (t *thread) lock(c *cell) {
	if !t.tryLock(c) {
		t.run.await(c.lock.LockContext)
		t.held = append(t.held, c)
	}
}

func (t *thread) unlock(c *cell) {
	i := slices.Index(t.held, c)
	if i < 0 {
		panic(strayUnlock)
	}
	t.held = slices.Delete(t.held, i, i+1)
	c.lock.Unlock()
}

// domainOf takes nil for plain RCU. All rounds share a domain, which can only make a grace period longer.
func (t *thread) domainOf(c *cell) *rcu.Domain {
	if c == nil {
		return &t.run.domains[len(t.memory)]
	}
	return &t.run.domains[c.variable]
}

func (t *thread) enter(c *cell) {
	d := t.domainOf(c)
	t.sections = append(t.sections, section{d, d.ReadLock()})
}

// leave ends the newest section, whichever index the test gives: the oldest then covers them all.
func (t *thread) leave(c *cell) {
	d := t.domainOf(c)
	for i, s := range slices.Backward(t.sections) {
		if s.domain == d {
			t.sections = slices.Delete(t.sections, i, i+1)
			d.ReadUnlock(s.token)
			return
		}
	}
	panic(strayUnlock)
}

func (t *thread) enterForAnyone(c *cell) {
	token := t.domainOf(c).ReadLock()
	c.mu.Lock()
	defer c.mu.Unlock()
	c.handedOn = append(c.handedOn, token)
}

func (t *thread) leaveForAnyone(c *cell) {
	if !c.endHandedOn(t.domainOf(c)) {
		panic(strayUnlock)
	}
}

func (c *cell) endHandedOn(d *rcu.Domain) (found bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if found = len(c.handedOn) > 0; found {
		d.ReadUnlock(c.handedOn[len(c.handedOn)-1])
		c.handedOn = c.handedOn[:len(c.handedOn)-1]
	}
	return found
}

// synchronize takes the dearer way that can be given up only if nobody else's giving up would end the wait.
func (t *thread) synchronize(c *cell) {
	d := t.domainOf(c)
	if len(t.sections) > 0 || t.run.test.handsOnSRCU {
		t.run.await(d.SynchronizeContext)
		return
	}
	t.run.inGracePeriod.Add(1)
	d.Synchronize()
	t.run.inGracePeriod.Add(-1)
}
