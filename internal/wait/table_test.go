package wait

import (
	"runtime"
	"slices"
	"testing"
	"weak"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/testkit"
)

func isSet(flag *arch.Uint32) func() bool {
	return func() bool { return flag.LoadAcquire() != 0 }
}

func checkTableEmpty(t testkit.TB) {
	t.Helper()
	for i := range table {
		if b := &table[i]; b.occupied.ReadOnce() != 0 || b.first != nil || b.last != nil {
			t.Fatalf("bucket %d is not empty", i)
		}
	}
}

func TestReadyIsNotCalledAgainOnceTrue(t *testing.T) {
	testkit.SetProcs(t, 2)
	refreshProcs()
	var word arch.Uint32
	// At once, during the spin, at its end, and under the bucket's lock.
	for _, readyAt := range []int{1, 2, spinRounds + 1, spinRounds + 2} {
		looks := 0
		testkit.Run(t, func() { Until(On(&word, 0), func() bool { looks++; return looks >= readyAt }) })
		if looks != readyAt {
			t.Errorf("ready was called %d times, and true from call %d", looks, readyAt)
		}
	}
	checkTableEmpty(t)
}

func TestSleeperWokenTooEarlySleepsAgain(t *testing.T) {
	var flag arch.Uint32
	k := On(&flag, 0)
	sleeper := testkit.Go(func() { Sleep(k, isSet(&flag)) })
	for range 3 {
		testkit.AwaitParked(t, 1)
		Wake(k)
	}
	testkit.AwaitParked(t, 1)
	flag.StoreRelease(1)
	Wake(k)
	testkit.Wait(t, sleeper)
	checkTableEmpty(t)
}

// The waker arrives when the sleeper has made its last check but is not yet queued.
func TestWakeDuringTheRecheckIsNotLost(t *testing.T) {
	var flag arch.Uint32
	k := On(&flag, 0)
	var waker testkit.Task
	testkit.Run(t, func() {
		Sleep(k, func() bool {
			if isSet(&flag)() {
				return true
			}
			waker = testkit.Go(func() { flag.StoreRelease(1); Wake(k) })
			for !isSet(&flag)() {
				runtime.Gosched()
			}
			return false
		})
	})
	testkit.Wait(t, waker)
	checkTableEmpty(t)
}

func TestNoWakeUpIsLost(t *testing.T) {
	rounds := uint32(testkit.Scale(20_000))
	for _, await := range []func(Key, func() bool){Until, Sleep} {
		var turn arch.Uint32
		player := func(side uint32) func() {
			return func() {
				for i := side; i < rounds; i += 2 {
					await(On(&turn, side), func() bool { return turn.LoadAcquire() == i })
					turn.StoreRelease(i + 1)
					WakeOne(On(&turn, 1-side))
				}
			}
		}
		testkit.Run(t, player(0), player(1))
		checkTableEmpty(t)
	}
}

func TestWakesChooseByKeyAndAge(t *testing.T) {
	testkit.SetProcs(t, 1) // counting sleepers stops the world, which is then cheap
	// Keys that share a bucket, and differ in only the tag or only the word.
	words := new([1 << 16]byte)
	keys := []Key{On(&words[0], 0), On(&words[0], 1)}
	for i := 1; len(keys) < 3; i++ {
		if k := On(&words[i], 0); k.bucket() == keys[0].bucket() {
			keys = append(keys, k)
		}
	}

	rapid.Check(t, func(t *rapid.T) {
		var open arch.Uint32 // while set, whoever is woken leaves
		left := make(chan int, 16)
		asleep, total := make([][]int, len(keys)), 0
		wake := func(key int, wake func(Key), most int) {
			n := min(most, len(asleep[key]))
			want, got := append([]int{}, asleep[key][:n]...), []int{}
			asleep[key], total = asleep[key][n:], total-n
			open.StoreRelease(1)
			wake(keys[key])
			testkit.Run(t, func() {
				for range n {
					got = append(got, <-left)
				}
			})
			testkit.AwaitParked(t, total)
			open.StoreRelease(0)
			slices.Sort(got)
			if diff := cmp.Diff(want, got); diff != "" {
				t.Fatalf("woken (-want +got):\n%s", diff)
			}
		}
		for id := range rapid.IntRange(1, cap(left)).Draw(t, "steps") {
			key := rapid.IntRange(0, len(keys)-1).Draw(t, "key")
			switch rapid.SampledFrom([]string{"Sleep", "Sleep", "Sleep", "WakeOne", "Wake"}).Draw(t, "step") {
			case "Sleep":
				go func() { Sleep(keys[key], isSet(&open)); left <- id }()
				asleep[key], total = append(asleep[key], id), total+1
				testkit.AwaitParked(t, total)
			case "WakeOne":
				wake(key, WakeOne, 1)
			case "Wake":
				wake(key, Wake, total)
			}
		}
		for key := range keys {
			wake(key, Wake, total)
		}
		checkTableEmpty(t)
	})
}

func TestPooledSleeperDoesNotKeepItsWordAlive(t *testing.T) {
	word := new([64]byte) // too large to share a block with another object
	alive := weak.Make(word)
	k, s := On(word, 0), new(sleeper)
	s.arm()
	k.bucket().enqueueUnless(nil, func() bool { return false }, k, s)
	Wake(k)
	runtime.GC()
	if alive.Value() != nil {
		t.Error("the word is still reachable")
	}
	runtime.KeepAlive(s)
}
