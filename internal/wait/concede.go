package wait

import (
	"sync/atomic"
	"time"

	"github.com/kernsync/kernsync/internal/race"
)

const (
	// Clashes this close together mean that two cores are doing little but pull one cache
	// line to and fro.
	constantClashing = 10 * time.Microsecond
	// About 20 µs: less than the scheduler takes to move a woken goroutine to an idle core,
	// which is what a waiter that parked would lose.
	longestConcession = 1024
)

// clashes remembers how hot the words of one bucket are. It steers only speed, so it has no cells.
type clashes struct {
	last  atomic.Int64 // when the last concession ended
	pause atomic.Int32
}

// Concede follows a clash on a word that even uncontended callers all write, where trying
// again at once would succeed, and so clash again. It returns at once after a lone clash, and
// stays away for longer and longer while they keep coming, so that one core runs at full speed.
func Concede(k Key) {
	if budget(1) == 0 {
		return
	}
	race.Disable()
	c, pause := &k.bucket().clashes, int32(0)
	// A clock that is coarse, stopped or set back says nothing.
	if gap := time.Now().UnixNano() - c.last.Load(); 0 < gap && gap < int64(constantClashing) {
		pause = min(max(2*c.pause.Load(), firstPause), longestConcession)
	}
	c.pause.Store(pause)
	relax(int(pause))
	c.last.Store(time.Now().UnixNano())
	race.Enable()
}
