package rcu_test

import (
	"runtime"
	"sync/atomic"
	"testing"

	"pgregory.net/rapid"

	"github.com/kernsync/kernsync/internal/testing/testkit"
	"github.com/kernsync/kernsync/rcu"
)

const toyUnlockPanic = "rcu: ReadUnlock without ReadLock"

func TestToySynchronizeWaitsForOpenSections(t *testing.T) {
	testkit.SetProcs(t, 1) // counting sleepers stops the world, which is then cheap
	steps := rapid.SliceOfN(rapid.SampledFrom([]string{"ReadLock", "ReadUnlock", "Synchronize"}), 4, 16)
	rapid.Check(t, func(t *rapid.T) {
		var toy rcu.Toy
		var updaters []testkit.Task
		open := 0
		settle := func() {
			if open == 0 {
				testkit.Wait(t, updaters...)
				updaters = nil
			}
			testkit.AwaitParked(t, len(updaters))
		}
		for _, step := range steps.Draw(t, "steps") {
			switch {
			case step == "ReadLock":
				testkit.Run(t, toy.ReadLock)
				open++
			case step == "Synchronize":
				updaters = append(updaters, testkit.Go(toy.Synchronize))
			case open == 0:
				testkit.Panics(t, toyUnlockPanic, toy.ReadUnlock)
			default:
				testkit.Run(t, toy.ReadUnlock)
				open--
			}
			settle()
		}
		for ; open > 0; open-- {
			toy.ReadUnlock()
		}
		settle()
	})
}

func TestToyUpdatersUseNoCPU(t *testing.T) {
	var toy rcu.Toy
	toy.ReadLock()
	defer testkit.Wait(t, testkit.Go(toy.Synchronize), testkit.Go(toy.Synchronize))
	defer toy.ReadUnlock()
	testkit.AwaitParked(t, 2)
	testkit.Idle(t)
}

func TestToyReadersNeverSeeARetiredVersion(t *testing.T) {
	type version struct{ retired bool }
	var toy rcu.Toy
	var current rcu.Pointer[version]
	var updates atomic.Int64
	current.Assign(new(version))
	rounds := int64(testkit.Scale(4000))
	// Readers stop after a count of their own, since they may starve updaters.
	read := func() {
		for i := range 4 * rounds {
			toy.ReadLock()
			v := current.Dereference()
			if i%4 == 0 {
				runtime.Gosched()
			}
			retired := v.retired
			toy.ReadUnlock()
			if retired {
				t.Error("a version was retired during a read section")
				return
			}
			runtime.Gosched()
		}
	}
	update := func() {
		for updates.Add(1) < rounds {
			old := current.Swap(new(version))
			toy.Synchronize()
			old.retired = true
			runtime.Gosched()
		}
	}
	testkit.Run(t, read, read, update, update)
}

func TestToyAndPointerDoNotAllocate(t *testing.T) {
	var toy rcu.Toy
	var p rcu.Pointer[int]
	v := new(int)
	testkit.NoAllocs(t, func() {
		p.Assign(v)
		toy.ReadLock()
		p.CompareAndSwap(p.Dereference(), nil)
		toy.ReadUnlock()
		p.Swap(v)
		toy.Synchronize()
	})
}
