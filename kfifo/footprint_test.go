package kfifo

import (
	"testing"

	"github.com/kernsync/kernsync/internal/testing/testkit"
)

func TestIdleChanTakesAtMostOneKiB(t *testing.T) {
	const slots = 2 * 8
	measure := func() int { return testkit.Footprint(func() *Chan[int64] { q, _ := NewChan[int64](2); return q }) }
	// What the runtime allocates meanwhile counts too.
	got := min(measure(), measure(), measure()) - slots
	if got > 1024 {
		t.Errorf("an idle Chan takes %d bytes beside its slots, want at most 1024", got)
	}
}
