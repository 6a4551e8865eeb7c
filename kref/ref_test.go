package kref_test

import (
	"runtime"
	"testing"
	"unsafe"

	"pgregory.net/rapid"

	"github.com/kernsync/kernsync/internal/testing/testkit"
	"github.com/kernsync/kernsync/kref"
)

const (
	getPanic = "kref: Get of a Ref with no holders"
	putPanic = "kref: Put of a Ref with no holders"
)

func TestSize(t *testing.T) {
	if got := unsafe.Sizeof(kref.Ref{}); got != 8 {
		t.Errorf("a Ref takes %d bytes, documented as 8", got)
	}
}

func TestRefFollowsModel(t *testing.T) {
	steps := rapid.SliceOfN(rapid.SampledFrom([]string{"Init", "Get", "GetUnlessZero", "Put", "Put"}), 8, 40)
	rapid.Check(t, func(t *rapid.T) {
		var r kref.Ref
		var holders int64
		for _, step := range steps.Draw(t, "steps") {
			released := false
			put := func() bool { return r.Put(func() { released = true }) }
			switch {
			case step == "Init" && holders == 0:
				r.Init()
				holders = 1
			case step == "Get" && holders == 0:
				testkit.Panics(t, getPanic, r.Get)
			case step == "Get":
				r.Get()
				holders++
			case step == "GetUnlessZero":
				if got := r.GetUnlessZero(); got != (holders > 0) {
					t.Fatalf("GetUnlessZero() = %v with %d holders", got, holders)
				} else if got {
					holders++
				}
			case step == "Put" && holders == 0:
				if testkit.Panics(t, putPanic, func() { put() }); released {
					t.Fatal("a Put too many ran release")
				}
			case step == "Put":
				holders--
				if last := put(); last != (holders == 0) || released != last {
					t.Fatalf("Put() = %v and released = %v, leaving %d holders", last, released, holders)
				}
			}
			if got := r.Count(); got != holders {
				t.Fatalf("Count() = %d after %s, want %d", got, step, holders)
			}
		}
	})
}

func TestReleaseRunsOnceAndSeesEveryHolder(t *testing.T) {
	for range testkit.Scale(2000) {
		var r kref.Ref
		var inUse [4]bool
		releases, early := 0, false
		use := func(i int) {
			inUse[i] = true
			runtime.Gosched()
			inUse[i] = false
			r.Put(func() { releases, early = releases+1, inUse != [4]bool{} })
		}
		find := func(i int) {
			if r.GetUnlessZero() {
				use(i)
			}
		}
		r.Init()
		r.Get()
		testkit.Run(t, func() { use(0) }, func() { use(1) }, func() { find(2) }, func() { find(3) })
		if releases != 1 || early {
			t.Fatalf("%d releases, want 1; one ran beside a holder: %v", releases, early)
		}
	}
}

func TestReleaseMayRecycleTheObject(t *testing.T) {
	var r kref.Ref
	r.Init()
	if last := r.Put(r.Init); !last || r.Count() != 1 {
		t.Errorf("Put() = %v and Count() = %d, want true and 1", last, r.Count())
	}
}

func TestReleaseMayBeNil(t *testing.T) {
	var r kref.Ref
	r.Init()
	if !r.Put(nil) {
		t.Error("the last Put reported false")
	}
}

func TestRefDoesNotAllocate(t *testing.T) {
	var r kref.Ref
	testkit.NoAllocs(t, func() {
		released := false // would escape with the closure
		r.Init()
		r.Get()
		r.GetUnlessZero()
		for !released {
			r.Put(func() { released = true })
		}
	})
}
