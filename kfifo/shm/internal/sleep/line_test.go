package sleep

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/kernsync/kernsync/internal/testing/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }

func TestLineUnparksJustThoseWhoComeToTheFront(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var line Line
		var places [8]Place
		var standing []*Place
		wasInFront := map[*Place]bool{}
		t.Repeat(map[string]func(*rapid.T){
			"come or go": func(t *rapid.T) {
				p := &places[rapid.IntRange(0, len(places)-1).Draw(t, "place")]
				if i := slices.Index(standing, p); i >= 0 {
					line.Leave(p)
					standing = slices.Delete(standing, i, i+1)
				} else {
					line.Leave(p) // does nothing
					wasInFront[p] = line.Stand(p, rapid.Uint32Range(1, 4).Draw(t, "need"))
					standing = append(standing, p)
				}
			},
			"": func(t *rapid.T) {
				for i, p := range standing {
					want := !slices.ContainsFunc(standing[:i], func(q *Place) bool { return q.need <= p.need })
					if got := line.Stand(p, p.need); got != want || p.token != (want && !wasInFront[p]) {
						t.Fatalf("place %d: in front %v, want %v; was in front %v, and unparked %v", i, got, want, wasInFront[p], p.token)
					}
					wasInFront[p], p.token = want, false
				}
			},
		})
	})
}
