package park

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestQueueMatchesASlice(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var q Queue[int]
	var want []*Waiter[int]
	for step := range 5000 {
		w, at := new(Waiter[int]), random.IntN(len(want)+1)
		switch op := random.IntN(5); {
		case op == 0:
			q.Push(w)
			want = append(want, w)
		case op == 1:
			var ahead *Waiter[int]
			if at > 0 {
				ahead = want[at-1]
			}
			q.InsertAfter(ahead, w)
			want = slices.Insert(want, at, w)
		case at < len(want):
			if q.Remove(want[at]); want[at].IsQueued() {
				t.Fatalf("step %d: still queued after Remove", step)
			}
			want = slices.Delete(want, at, at+1)
		}
		var got []*Waiter[int]
		for w := q.Last(); w != nil && len(got) <= len(want); w = q.Before(w) {
			got = append(got, w)
		}
		if slices.Reverse(got); !slices.Equal(got, want) || q.IsEmpty() != (len(want) == 0) {
			t.Fatalf("step %d: the queue is %v, want %v", step, got, want)
		}
	}
}
