package main

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"time"
)

// The grid sets the locks and queues against the standard library's, with work between the calls.
// All contenders of a cell share one loop: beside that work, the call through an interface is small.
func gridRows() []row { return slices.Concat(lockGrid(), queueGrid()) }

// A family is the cells that are summed up together, and what their mean ratio should reach.
type family struct {
	name    string
	meanAim float64
}

const (
	p50Wait     metric = "p50 ns"
	p99Wait     metric = "p99 ns"
	longestWait metric = "longest ns"
)

func frugalBeside(peer string) []goal {
	return []goal{floor.atMost(1.25, cpuPerOp, peer).unlessFaster(), aim.atMost(1, cpuPerOp, peer).unlessFaster()}
}

// inOtherSettings returns a cell beside a busy goroutine, on one P, and on more Ps than cores.
func inOtherSettings(r row) []row {
	busy, one, eight := r, r, r
	busy.name, busy.work = r.name+"/busy", r.work+", beside a busy goroutine"
	busy.ours, busy.peers = besideBusyGoroutine(r.ours), besideBusyGoroutine(r.peers)
	one.name, one.procs = r.name+"/1p", 1
	eight.name, eight.procs = r.name+"/8p", 8
	return []row{busy, one, eight}
}

func besideBusyGoroutine(contenders []contender) (disturbed []contender) {
	for _, c := range contenders {
		disturbed = append(disturbed, contender{c.name, func(t *trial) error {
			stop, stopped := isolated[atomic.Bool](), make(chan struct{})
			go func() {
				defer close(stopped)
				for !stop.Load() {
					useResult(chore(1000).do(0))
				}
			}()
			defer func() { stop.Store(true); <-stopped }()
			return c.run(t)
		}})
	}
	return disturbed
}

// inTwoPasses runs a cell once for its rate and once to time every wait, since reading the clock
// twice a call would hide much of the difference in rate.
func inTwoPasses(name string, pass func(*trial, *crew) error) contender {
	return contender{name, func(t *trial) error {
		if err := pass(t, &crew{}); err != nil || t.warmUp {
			return err
		}
		timed := &crew{timesWaits: true}
		err := pass(&trial{ctx: t.ctx, length: t.length, sample: sample{}}, timed)
		timed.recordWaits(t)
		return err
	}}
}

// A crew is the goroutines of one pass.
type crew struct {
	timesWaits bool
	logs       []*waitLog
}

// A hand is what one goroutine of a crew keeps to itself.
type hand struct {
	random uint64
	result uint64
	waits  *waitLog // nil if waits are not timed
}

func (c *crew) hire() *hand {
	h := isolated[hand]()
	h.random = rand.Uint64() | 1
	if c.timesWaits {
		h.waits = isolated[waitLog]()
		c.logs = append(c.logs, h.waits)
	}
	return h
}

func (c *crew) recordWaits(t *trial) {
	t.record(p50Wait, float64(exceededByOneIn(2, c.logs)))
	t.record(p99Wait, float64(exceededByOneIn(100, c.logs)))
	t.record(longestWait, float64(longestOf(c.logs)))
}

// draw is Marsaglia's xorshift.
func (h *hand) draw() uint32 {
	h.random ^= h.random << 13
	h.random ^= h.random >> 7
	h.random ^= h.random << 17
	return uint32(h.random >> 32)
}

// work does from half to one and a half times c, so that goroutines do not fall into step.
func (h *hand) work(c chore) {
	if c > 0 {
		h.result = (c/2 + chore(uint64(h.draw())*uint64(c+1)>>32)).do(h.result)
	}
}

// asking and granted go on either side of a call that may wait.
func (h *hand) asking() {
	if h.waits != nil {
		h.waits.start()
	}
}

func (h *hand) granted() {
	if h.waits != nil {
		h.waits.stop()
	}
}

// inNames writes a duration in ASCII, for -run.
func inNames(d time.Duration) string {
	if d >= time.Microsecond && d%time.Microsecond == 0 {
		return fmt.Sprintf("%dus", d/time.Microsecond)
	}
	return fmt.Sprintf("%dns", d)
}
