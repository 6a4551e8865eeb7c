package locktest

import (
	"runtime"
	"sync"
	"testing"
	"testing/synctest"

	"github.com/kernsync/kernsync/internal/testing/testkit"
)

func (s Subject) worksWithCond(t *testing.T) {
	const players, rounds = 4, 100
	l := s.New()
	changed := sync.NewCond(l)
	turn := 0
	var plays []func()
	for player := range players {
		plays = append(plays, func() {
			for range rounds {
				l.Lock()
				for turn%players != player {
					changed.Wait()
				}
				turn++
				changed.Broadcast()
				l.Unlock()
			}
		})
	}
	testkit.Run(t, plays...)
	if turn != players*rounds {
		t.Errorf("%d turns, want %d", turn, players*rounds)
	}
	checkFree(t, l)
}

// Whatever waiters pool goes from one bubble to the next and to the outside,
// which would be fatal for a channel.
func (s Subject) crossesSynctestBubbles(t *testing.T) {
	const goroutines, rounds = 4, 50
	l := s.New()
	for range 3 {
		var c section
		// The timeout is outside, as a bubble's clock stops while a lock has waiters.
		testkit.Run(t, func() {
			synctest.Test(t, func(*testing.T) {
				for range goroutines {
					go func() {
						for range rounds {
							l.Lock()
							c.pass(true)
							l.Unlock()
							runtime.Gosched()
						}
					}()
				}
				synctest.Wait()
			})
		})
		c.check(t, goroutines*rounds)
		contend(t, l, goroutines, rounds)
	}
}
