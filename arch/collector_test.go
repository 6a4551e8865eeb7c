package arch_test

import (
	"math/rand/v2"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"time"
	"weak"

	"github.com/kernsync/kernsync/arch"
)

type payload [8]int

// A store that skipped the write barrier would let a payload move from a cell
// that the collector has yet to scan into one that it has, and be freed.
func TestPointersSurviveShufflingUnderCollector(t *testing.T) {
	for name, store := range map[string]func(*arch.Pointer[payload], *payload){
		"WriteOnce":      (*arch.Pointer[payload]).WriteOnce,
		"StoreRelease":   (*arch.Pointer[payload]).StoreRelease,
		"Swap":           func(c *arch.Pointer[payload], p *payload) { c.Swap(p) },
		"CompareAndSwap": func(c *arch.Pointer[payload], p *payload) { c.CompareAndSwap(c.ReadOnce(), p) },
	} {
		t.Run(name, func(t *testing.T) {
			cells, payloads := filledCells(1 << 13)
			var done atomic.Bool
			var shuffler sync.WaitGroup
			shuffler.Go(func() {
				random, deadline := rand.New(rand.NewPCG(1, 2)), time.Now().Add(time.Minute)
				for !done.Load() && time.Now().Before(deadline) {
					for range 256 {
						a, b := &cells[random.IntN(len(cells))], &cells[random.IntN(len(cells))]
						p, q := a.LoadAcquire(), b.ReadOnce()
						store(a, q)
						store(b, p)
					}
					runtime.Gosched()
				}
			})
			for range 10 {
				runtime.GC()
			}
			done.Store(true)
			shuffler.Wait()

			for i, w := range payloads {
				if p := w.Value(); p == nil || *p != (payload{i, 7: i}) {
					t.Fatalf("payload %d was freed while a cell held it: %v", i, p)
				}
			}
			runtime.KeepAlive(cells)
		})
	}
}

// filledCells returns cells that each hold the only strong reference to a payload.
func filledCells(n int) ([]arch.Pointer[payload], []weak.Pointer[payload]) {
	cells, payloads := make([]arch.Pointer[payload], n), make([]weak.Pointer[payload], n)
	for i := range n {
		p := &payload{i, 7: i}
		cells[i].StoreRelease(p)
		payloads[i] = weak.Make(p)
	}
	return cells, payloads
}

//go:noinline
func publishLocal(c *arch.Pointer[payload], n int) { c.StoreRelease(&payload{n}) }

func TestStoredPointerOutlivesItsFrame(t *testing.T) {
	var first, second arch.Pointer[payload]
	publishLocal(&first, 1)
	publishLocal(&second, 2)
	if a, b := first.LoadAcquire()[0], second.LoadAcquire()[0]; a != 1 || b != 2 {
		t.Errorf("the cells point to %d and %d, want 1 and 2", a, b)
	}
}
