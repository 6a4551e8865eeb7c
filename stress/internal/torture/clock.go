package torture

import (
	"sync"
	"time"
)

const (
	clockTick = 100 * time.Millisecond
	// longestGap is more than a busy host ever makes a ticker late.
	longestGap = 2 * time.Second
)

// A clock leaves out the time for which the process was stopped, so that an hour's
// verdict stands for an hour's work. The zero value starts at its first reading.
type clock struct {
	mu           sync.Mutex
	last         time.Time
	ran, stopped time.Duration
}

// keepTicking reads the clock so often that any long gap is a stop.
func (c *clock) keepTicking(done <-chan struct{}) {
	for sleep(clockTick, done) {
		c.read()
	}
}

func (c *clock) read() (ran, stopped time.Duration) {
	c.mu.Lock()
	defer c.mu.Unlock()
	now := time.Now()
	switch gap := now.Sub(c.last); {
	case c.last.IsZero():
	case gap > longestGap:
		c.stopped += gap
	default:
		c.ran += gap
	}
	c.last = now
	return c.ran, c.stopped
}

func (c *clock) now() time.Duration {
	ran, _ := c.read()
	return ran
}

// sleep returns false if done cuts it short.
func sleep(d time.Duration, done <-chan struct{}) bool {
	select {
	case <-done:
		return false
	case <-time.After(d):
		return true
	}
}
