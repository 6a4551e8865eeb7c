package park

import (
	"testing"

	"github.com/kernsync/kernsync/internal/testing/testkit"
)

func TestPoolLendsANodeToOneUser(t *testing.T) {
	var p Pool[int]
	first := p.Get()
	if *first != 0 {
		t.Errorf("a new node holds %d, want 0", *first)
	}
	p.Put(first)
	if a, b := p.Get(), p.Get(); a == b {
		t.Error("one node was lent twice")
	}
}

func TestPoolDoesNotAllocate(t *testing.T) {
	var p Pool[Parker]
	testkit.NoAllocs(t, func() { p.Put(p.Get()) })
}
