package rows

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"time"

	"github.com/kernsync/kernsync/bench/internal/harness"
)

// The grid sets the locks and queues against the standard library's, with work between the calls.
// All contenders of a cell share one loop: beside that work, the call through an interface is small.
func gridRows() []harness.Row { return slices.Concat(lockGrid(), queueGrid()) }

func frugalBeside(peer string) []harness.Goal {
	return []harness.Goal{harness.Floor.AtMost(1.25, harness.CPUPerOp, peer).UnlessFaster(), harness.Aim.AtMost(1, harness.CPUPerOp, peer).UnlessFaster()}
}

// inOtherSettings returns a cell beside a busy goroutine, on one P, and on more Ps than cores.
func inOtherSettings(r harness.Row) []harness.Row {
	busy, one, eight := r, r, r
	busy.Name, busy.Work = r.Name+"/busy", r.Work+", beside a busy goroutine"
	busy.Ours, busy.Peers = besideBusyGoroutine(r.Ours), besideBusyGoroutine(r.Peers)
	one.Name, one.Procs = r.Name+"/1p", 1
	eight.Name, eight.Procs = r.Name+"/8p", 8
	return []harness.Row{busy, one, eight}
}

//go:noinline
func besideBusyGoroutine(contenders []harness.Contender) (disturbed []harness.Contender) {
	for _, c := range contenders {
		disturbed = append(disturbed, harness.Contender{Name: c.Name, Run: func(t *harness.Trial) error {
			stop, stopped := harness.Isolated[atomic.Bool](), make(chan struct{})
			go func() {
				defer close(stopped)
				for !stop.Load() {
					harness.UseResult(harness.Chore(1000).Do(0))
				}
			}()
			defer func() { stop.Store(true); <-stopped }()
			return c.Run(t)
		}})
	}
	return disturbed
}

// inTwoPasses runs a cell once for its rate and once to time every wait, since reading the clock
// twice a call would hide much of the difference in rate.
func inTwoPasses(name string, pass func(*harness.Trial, *crew) error) harness.Contender {
	return harness.Contender{Name: name, Run: func(t *harness.Trial) error {
		if err := pass(t, &crew{}); err != nil || t.WarmUp {
			return err
		}
		timed := &crew{timesWaits: true}
		err := pass(&harness.Trial{Ctx: t.Ctx, Length: t.Length, Sample: harness.Sample{}}, timed)
		timed.recordWaits(t)
		return err
	}}
}

// A crew is the goroutines of one pass.
type crew struct {
	timesWaits bool
	logs       []*harness.WaitLog
}

// A hand is what one goroutine of a crew keeps to itself.
type hand struct {
	random uint64
	result uint64
	waits  *harness.WaitLog // nil if waits are not timed
}

func (c *crew) hire() *hand {
	h := harness.Isolated[hand]()
	h.random = rand.Uint64() | 1
	if c.timesWaits {
		h.waits = harness.Isolated[harness.WaitLog]()
		c.logs = append(c.logs, h.waits)
	}
	return h
}

func (c *crew) recordWaits(t *harness.Trial) {
	t.Record(harness.P50Wait, float64(harness.ExceededByOneIn(2, c.logs)))
	t.Record(harness.P99Wait, float64(harness.ExceededByOneIn(100, c.logs)))
	t.Record(harness.LongestWait, float64(harness.LongestOf(c.logs)))
}

// draw is Marsaglia's xorshift.
func (h *hand) draw() uint32 {
	h.random ^= h.random << 13
	h.random ^= h.random >> 7
	h.random ^= h.random << 17
	return uint32(h.random >> 32)
}

// work does from half to one and a half times c, so that goroutines do not fall into step.
func (h *hand) work(c harness.Chore) {
	if c > 0 {
		h.result = (c/2 + harness.Chore(uint64(h.draw())*uint64(c+1)>>32)).Do(h.result)
	}
}

// asking and granted go on either side of a call that may wait.
func (h *hand) asking() {
	if h.waits != nil {
		h.waits.Start()
	}
}

func (h *hand) granted() {
	if h.waits != nil {
		h.waits.Stop()
	}
}

// inNames writes a duration in ASCII, for -run.
func inNames(d time.Duration) string {
	if d >= time.Microsecond && d%time.Microsecond == 0 {
		return fmt.Sprintf("%dus", d/time.Microsecond)
	}
	return fmt.Sprintf("%dns", d)
}
