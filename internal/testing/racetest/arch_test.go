//go:build race && !kernsync_model

package racetest

import (
	"testing"

	"github.com/kernsync/kernsync/arch"
)

type cell[V comparable] interface {
	ReadOnce() V
	WriteOnce(V)
	LoadAcquire() V
	StoreRelease(V)
	Swap(V) V
	CompareAndSwap(old, new V) bool
}

// checkCell passes messages through a zero cell. set is any other value.
func checkCell[V comparable](t *testing.T, c cell[V], set V) {
	var zero V
	var d data
	message := func(send, receive func()) func() {
		return func() { inTurn(func() { d.write(); send() }, func() { receive(); d.read() }) }
	}
	release, acquire := func() { c.StoreRelease(set) }, func() { must(c.LoadAcquire() == set) }
	swap := func() { c.Swap(set) }
	correct(t, "release and acquire", message(release, acquire))
	correct(t, "Swap", message(swap, swap))
	correct(t, "CompareAndSwap", message(
		func() { must(c.CompareAndSwap(zero, set)) }, func() { must(c.CompareAndSwap(set, zero)) }))
	racy(t, "WriteOnce", message(func() { c.WriteOnce(set) }, acquire))
	racy(t, "ReadOnce", message(release, func() { must(c.ReadOnce() == set) }))
	racy(t, "failed CompareAndSwap", message(release, func() { must(!c.CompareAndSwap(zero, set)) }))
}

func TestArchUint32(t *testing.T)  { checkCell(t, new(arch.Uint32), uint32(1)) }
func TestArchUint64(t *testing.T)  { checkCell(t, new(arch.Uint64), uint64(1)) }
func TestArchPointer(t *testing.T) { checkCell(t, new(arch.Pointer[int]), new(int)) }

func TestArchAdd(t *testing.T) {
	var narrow arch.Uint32
	var wide arch.Uint64
	var d data
	correct(t, "is a release and an acquire", func() {
		inTurn(
			func() { d.write(); narrow.Add(1) },
			func() { narrow.Add(1); d.write(); wide.Add(1) },
			func() { wide.Add(1); d.write() })
	})
}

func TestArchFences(t *testing.T) {
	everyFence := func() {
		for _, fence := range []func(){
			arch.SmpMb, arch.SmpRmb, arch.SmpWmb, arch.Mb, arch.Rmb, arch.Wmb,
			arch.Barrier, arch.CPURelax, arch.LightMb, arch.HeavyMb,
		} {
			fence()
		}
	}
	var flag, payload arch.Uint32
	var d data
	correct(t, "around cells", func() {
		inTurn(
			func() { payload.WriteOnce(42); everyFence(); flag.WriteOnce(1) },
			func() { must(flag.ReadOnce() == 1); everyFence(); must(payload.ReadOnce() == 42) })
	})
	racy(t, "around plain data", func() {
		inTurn(func() { d.write(); everyFence() }, func() { everyFence(); d.read() })
	})
}
