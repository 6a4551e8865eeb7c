package arch_test

import (
	"math"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/membarrier"
)

// Both sides of these tests run freely, since sides that met every round would
// crawl on a busy machine.
const raceFor = 80 * time.Millisecond

type paddedCell struct {
	arch.Uint64
	_ [128]byte
}

// alongside calls background with 1, 2, 3... until foreground, counting
// likewise, has done its rounds or used its time.
func alongside(rounds uint64, background, foreground func(round uint64)) {
	started, done := make(chan struct{}), make(chan struct{})
	var wg sync.WaitGroup
	wg.Go(func() {
		close(started)
		for round := uint64(1); ; round++ {
			background(round)
			if round%4096 == 0 {
				select {
				case <-done:
					return
				default:
					runtime.Gosched()
				}
			}
		}
	})
	<-started
	deadline := time.Now().Add(raceFor)
	for round := uint64(1); round <= rounds && (round%16 != 0 || time.Now().Before(deadline)); round++ {
		foreground(round)
	}
	close(done)
	wg.Wait()
}

// checkStoreBuffering goes on until the sides have often run at the same moment,
// which a busy machine may be slow to allow, or until it has had long enough.
func checkStoreBuffering(t *testing.T, leftFence, rightFence func()) {
	overlaps, deadline := 0, time.Now().Add(4*raceFor)
	for overlaps < 20_000 && time.Now().Before(deadline) {
		overlaps += bufferStores(t, leftFence, rightFence)
	}
	t.Log("rounds in which the other side moved:", overlaps)
}

// bufferStores has each side store its round, fence, and load the other's. Of
// any two rounds, one must see the other's store.
func bufferStores(t *testing.T, leftFence, rightFence func()) (overlaps int) {
	const rounds = 1 << 19
	var left, right paddedCell
	lastLeftToSee := make([]uint64, rounds+1)
	seenByRight := make([]uint64, 1, rounds+1)
	alongside(rounds, func(round uint64) {
		left.WriteOnce(round)
		leftFence()
		lastLeftToSee[right.ReadOnce()] = round
	}, func(round uint64) {
		right.WriteOnce(round)
		rightFence()
		seenByRight = append(seenByRight, left.ReadOnce())
	})
	for round := 1; round < len(seenByRight); round++ {
		if missed := lastLeftToSee[round-1]; seenByRight[round] < missed {
			t.Fatalf("left round %d and right round %d each missed the other's store", missed, round)
		}
		if seenByRight[round] != seenByRight[round-1] {
			overlaps++
		}
	}
	return overlaps
}

func TestFullBarriersForbidStoreBuffering(t *testing.T) {
	t.Run("SmpMb", func(t *testing.T) { checkStoreBuffering(t, arch.SmpMb, arch.SmpMb) })
	t.Run("Mb", func(t *testing.T) { checkStoreBuffering(t, arch.Mb, arch.Mb) })
	t.Run("SmpMb with HeavyMb", func(t *testing.T) { checkStoreBuffering(t, arch.SmpMb, arch.HeavyMb) })
}

func TestLightAndHeavyForbidStoreBuffering(t *testing.T) {
	t.Log("membarrier in use:", membarrier.Await())
	checkStoreBuffering(t, arch.LightMb, arch.HeavyMb)
}

func TestLightAndHeavyWithMembarrierOff(t *testing.T) {
	if testing.Short() {
		t.Skip("an emulated test cannot execute itself")
	}
	child := exec.CommandContext(t.Context(), os.Args[0], "-test.v", "-test.timeout=1m", "-test.run=^TestLightAndHeavyForbidStoreBuffering$")
	child.Env = append(os.Environ(), "KERNSYNC_MEMBARRIER=off", "GORACE=atexit_sleep_ms=0")
	if out, err := child.CombinedOutput(); err != nil || !strings.Contains(string(out), "membarrier in use: false") {
		t.Errorf("%v:\n%s", err, out)
	}
}

func TestMessagePassing(t *testing.T) {
	for name, c := range map[string]struct {
		announce func(*arch.Uint64, uint64)
		observe  func(*arch.Uint64) uint64
	}{
		"release and acquire": {(*arch.Uint64).StoreRelease, (*arch.Uint64).LoadAcquire},
		"SmpWmb and SmpRmb":   {fenceThenWrite(arch.SmpWmb), readThenFence(arch.SmpRmb)},
		"Wmb and Rmb":         {fenceThenWrite(arch.Wmb), readThenFence(arch.Rmb)},
	} {
		t.Run(name, func(t *testing.T) {
			var data, flag paddedCell
			stale := 0
			alongside(math.MaxUint64, func(round uint64) {
				data.WriteOnce(round)
				c.announce(&flag.Uint64, round)
			}, func(uint64) {
				if announced := c.observe(&flag.Uint64); data.ReadOnce() < announced {
					stale++
				}
			})
			if stale > 0 {
				t.Errorf("the data was older than its flag %d times", stale)
			}
		})
	}
}

func fenceThenWrite(fence func()) func(*arch.Uint64, uint64) {
	return func(c *arch.Uint64, v uint64) { fence(); c.WriteOnce(v) }
}

func readThenFence(fence func()) func(*arch.Uint64) uint64 {
	return func(c *arch.Uint64) uint64 { v := c.ReadOnce(); fence(); return v }
}

func TestUint64NeverTears(t *testing.T) {
	var c arch.Uint64
	torn := 0
	alongside(math.MaxUint64, func(round uint64) { c.WriteOnce(round<<32 | uint64(uint32(round))) }, func(uint64) {
		if v := c.ReadOnce(); uint32(v>>32) != uint32(v) {
			torn++
		}
	})
	if torn > 0 {
		t.Errorf("%d loads mixed the halves of two stores", torn)
	}
}
