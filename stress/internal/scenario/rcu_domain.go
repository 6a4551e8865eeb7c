package scenario

import (
	"context"
	"sync/atomic"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/rcu"
	"github.com/kernsync/kernsync/stress/internal/torture"
)

type rcuDomain interface {
	ReadLock() rcu.Token
	ReadUnlock(rcu.Token)
	NewReader() *rcu.Reader
	Synchronize()
	SynchronizeContext(context.Context) error
	StartPoll() rcu.Cookie
	Poll(rcu.Cookie) bool
	Call(func())
	CallWait(context.Context, func()) error
	Barrier()
}

// An object is of age 0 while published, 1 once replaced, and one more after each grace period.
const (
	tooOldToSee = 2
	recycledAt  = 10
	objectPool  = 100
)

type agingObject struct {
	age   arch.Uint32
	valid bool // plain, so that the race detector checks the grace periods too
}

// An agingPool publishes its objects in turn, as the kernel's torture test does.
type agingPool struct {
	domain  rcuDomain
	current rcu.Pointer[agingObject]
	free    chan *agingObject
	retired []*agingObject // aged by the writer's own waits; callbacks age the others
}

// A retirement sees a replaced object through at least its first grace period.
type retirement func(*agingPool, *torture.Worker, *agingObject)

// agedObjects checks that no reader sees an object that has been through a grace period.
func agedObjects[D rcuDomain](newDomain func() D, ways ...retirement) torture.Setup {
	return func(t *torture.Trial) {
		p := &agingPool{domain: newDomain(), free: make(chan *agingObject, objectPool)}
		p.current.Assign(&agingObject{valid: true})
		for range objectPool {
			p.free <- new(agingObject)
		}
		t.Go(1, func(w *torture.Worker) { p.keepReplacing(w, ways) })
		t.Go(t.Workers()/4, func(w *torture.Worker) { // to share the writer's grace periods
			for w.Running() {
				p.domain.Synchronize()
				w.Dawdle()
			}
		})
		t.Go(max(t.Workers()-2, 2), p.keepReading)
	}
}

func (p *agingPool) keepReplacing(w *torture.Worker, ways []retirement) {
	for w.Running() {
		w.Await(func() bool { return len(p.free) > 0 })
		next := <-p.free
		next.age.WriteOnce(0)
		next.valid = true
		old := p.current.Swap(next)
		old.age.WriteOnce(1)
		ways[w.Rand.IntN(len(ways))](p, w, old)
		w.Did(1)
		w.Dawdle()
	}
	for range recycledAt { // each callback queues the next
		p.domain.Barrier()
	}
	if lost := objectPool - len(p.free) - len(p.retired); lost != 0 {
		w.Fatalf("lost callback: %d objects never came back", lost)
	}
}

func (p *agingPool) bySynchronize(w *torture.Worker, old *agingObject) {
	ctx, giveUp := context.WithCancel(context.Background())
	defer giveUp()
	if w.OneIn(4) {
		go giveUp()
	}
	if w.OneIn(2) || p.domain.SynchronizeContext(ctx) != nil {
		p.domain.Synchronize()
	}
	p.ageRetired(old)
}

func (p *agingPool) byPoll(w *torture.Worker, old *agingObject) {
	cookie := p.domain.StartPoll()
	w.Await(func() bool { return p.domain.Poll(cookie) })
	p.ageRetired(old)
}

func (p *agingPool) byCallback(_ *torture.Worker, old *agingObject) {
	var again func()
	again = func() {
		if !p.age(old) {
			p.domain.Call(again)
		}
	}
	p.domain.Call(again)
}

func (p *agingPool) ageRetired(newest *agingObject) {
	p.retired = append(p.retired, newest)
	for _, o := range p.retired {
		if p.age(o) { // only ever the oldest
			p.retired = p.retired[1:]
		}
	}
}

func (p *agingPool) age(o *agingObject) (recycled bool) {
	age := o.age.ReadOnce() + 1
	o.age.WriteOnce(age)
	if age < recycledAt {
		return false
	}
	o.valid = false
	p.free <- o
	return true
}

// A glimpse is what one read section found.
type glimpse struct {
	age        uint32
	valid      bool
	polledTrue bool // a cookie taken in the section did, in the section
}

func (p *agingPool) keepReading(w *torture.Worker) {
	for w.Running() {
		reader := p.domain.NewReader()
		for turns := 1 + w.Rand.IntN(256); turns > 0; turns-- {
			seen := p.read(w, reader)
			w.SawAge(int(seen.age))
			if seen.age >= tooOldToSee || !seen.valid {
				w.Fatalf("early grace period: a reader held an object of age %d, valid: %v; want a valid one of age 0 or 1", seen.age, seen.valid)
			}
			if seen.polledTrue {
				w.Fatalf("early grace period: a cookie polled true in the section that took it")
			}
			w.Did(1)
			if !w.Running() { // asked last, so that the shortest slice still has a read
				break
			}
		}
		reader.Close()
	}
}

// read enters by either door, and sometimes overlaps or nests a second section.
func (p *agingPool) read(w *torture.Worker, reader *rcu.Reader) glimpse {
	if w.OneIn(2) {
		reader.Lock()
		defer reader.Unlock()
	} else {
		token := p.domain.ReadLock()
		if w.OneIn(8) {
			earlier := token
			token = p.domain.ReadLock()
			p.domain.ReadUnlock(earlier)
		}
		defer p.domain.ReadUnlock(token)
	}
	o := p.current.Dereference()
	if w.OneIn(8) {
		reader.Lock()
		p.domain.ReadUnlock(p.domain.ReadLock())
		reader.Unlock()
	}
	polled := false
	if w.OneIn(256) {
		cookie := p.domain.StartPoll()
		w.Dawdle()
		polled = p.domain.Poll(cookie)
	}
	w.Dawdle()
	return glimpse{o.age.ReadOnce(), o.valid, polled}
}

func newCrampedDomain() *rcu.Domain { return &rcu.Domain{MaxPending: 16} }

// callbackBarriers checks that each callback of a flood has run, once, when Barrier returns.
func callbackBarriers[D rcuDomain](newDomain func() D) torture.Setup {
	return func(t *torture.Trial) {
		domain := newDomain()
		t.Go(t.Workers(), func(w *torture.Worker) {
			var ran atomic.Int64
			count := func() { ran.Add(1) }
			for queued := int64(0); w.Running(); {
				for range 1 + w.Rand.IntN(32) {
					if w.OneIn(2) {
						token := domain.ReadLock()
						domain.Call(count)
						w.Dawdle()
						domain.ReadUnlock(token)
					} else if err := domain.CallWait(context.Background(), count); err != nil {
						w.Fatalf("CallWait: %v", err)
					}
					queued++
					w.Did(1)
				}
				domain.Barrier()
				if got := ran.Load(); got != queued {
					w.Fatalf("wrong callback count: %d had run after Barrier, want %d", got, queued)
				}
			}
		})
	}
}
