package queue

import (
	"testing"

	"github.com/kernsync/kernsync/internal/testing/testkit"
)

func TestIdleMPMCTakesAtMostOneKiB(t *testing.T) {
	const slots = 2 * 8
	measure := func() int { return testkit.Footprint(func() *MPMC[int64] { q, _ := NewMPMC[int64](2); return q }) }
	// What the runtime allocates meanwhile counts too.
	got := min(measure(), measure(), measure()) - slots
	if got > 1024 {
		t.Errorf("an idle MPMC takes %d bytes beside its slots, want at most 1024", got)
	}
}
