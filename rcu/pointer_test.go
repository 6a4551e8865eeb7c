package rcu_test

import (
	"runtime"
	"testing"

	"pgregory.net/rapid"

	"github.com/kernsync/kernsync/internal/testing/testkit"
	"github.com/kernsync/kernsync/rcu"
)

func TestPointerActsAsAVariable(t *testing.T) {
	versions := []*int{nil, new(int), new(int)}
	rapid.Check(t, func(t *rapid.T) {
		var p rcu.Pointer[int]
		var want *int
		draw := func(t *rapid.T) *int { return versions[rapid.IntRange(0, len(versions)-1).Draw(t, "version")] }
		t.Repeat(map[string]func(*rapid.T){
			"Assign": func(t *rapid.T) {
				want = draw(t)
				p.Assign(want)
			},
			"Swap": func(t *rapid.T) {
				old := want
				want = draw(t)
				if got := p.Swap(want); got != old {
					t.Fatalf("Swap returned %p, want %p", got, old)
				}
			},
			"CompareAndSwap": func(t *rapid.T) {
				old, next := draw(t), draw(t)
				if got := p.CompareAndSwap(old, next); got != (old == want) {
					t.Fatalf("CompareAndSwap(%p, %p) on %p = %v", old, next, want, got)
				}
				if old == want {
					want = next
				}
			},
			"": func(t *rapid.T) {
				if got := p.Dereference(); got != want {
					t.Fatalf("Dereference() = %p, want %p", got, want)
				}
			},
		})
	})
}

func TestPointerPublishesWholeVersions(t *testing.T) {
	const updaters = 3
	rounds := testkit.Scale(10_000)
	type version struct{ n, negated *int }
	testkit.BusyCollector(t)
	var p rcu.Pointer[version]
	p.Assign(&version{new(0), new(0)})
	testkit.Run(t, testkit.Copies(updaters, func() {
		for done := 0; done < rounds; {
			old := p.Dereference()
			n := *old.n
			if n%64 == 0 {
				runtime.Gosched()
			}
			if *old.negated != -n {
				t.Errorf("version %d holds %d", n, *old.negated)
				return
			}
			if p.CompareAndSwap(old, &version{new(n + 1), new(-n - 1)}) {
				done++
			}
		}
	})...)
	if got, want := *p.Dereference().n, updaters*rounds; got != want {
		t.Errorf("the last version is %d, want %d", got, want)
	}
}
