package arch_test

import (
	"math"
	"testing"
	"unsafe"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/build"
)

type cell[V comparable] interface {
	ReadOnce() V
	WriteOnce(V)
	LoadAcquire() V
	StoreRelease(V)
	Swap(V) V
	CompareAndSwap(old, new V) bool
}

type counter[V uint32 | uint64] interface {
	cell[V]
	Add(V) V
}

func checkCell[V comparable](t *testing.T, c cell[V], a, b V) {
	var zero V
	holds := func(after string, want V) {
		t.Helper()
		if once, acquired := c.ReadOnce(), c.LoadAcquire(); once != want || acquired != want {
			t.Errorf("%T after %s: ReadOnce = %v, LoadAcquire = %v, want %v", c, after, once, acquired, want)
		}
	}
	holds("nothing", zero)
	c.WriteOnce(a)
	holds("WriteOnce", a)
	c.StoreRelease(b)
	holds("StoreRelease", b)
	if old := c.Swap(a); old != b {
		t.Errorf("%T: Swap = %v, want %v", c, old, b)
	}
	holds("Swap", a)
	if c.CompareAndSwap(b, zero) {
		t.Errorf("%T: CompareAndSwap of the wrong value succeeded", c)
	}
	holds("a failed CompareAndSwap", a)
	if !c.CompareAndSwap(a, b) {
		t.Errorf("%T: CompareAndSwap of the right value failed", c)
	}
	holds("CompareAndSwap", b)
}

func TestCellOperations(t *testing.T) {
	checkCell(t, new(arch.Uint32), math.MaxUint32, 1<<31)
	checkCell(t, new(arch.Uint64), math.MaxUint64, math.MaxUint32) // equal in their low halves
	checkCell(t, new(arch.Pointer[int]), new(int), new(int))
}

func TestAddWrapsAndReturnsNewValue(t *testing.T) {
	var narrow arch.Uint32
	var wide arch.Uint64
	got := [...]uint64{
		uint64(narrow.Add(math.MaxUint32)), uint64(narrow.Add(2)),
		wide.Add(math.MaxUint32), wide.Add(1), wide.Add(math.MaxUint64),
	}
	if want := [...]uint64{math.MaxUint32, 1, math.MaxUint32, 1 << 32, math.MaxUint32}; got != want {
		t.Errorf("sums are %#x, want %#x", got, want)
	}
}

func checkNoLostUpdate[V uint32 | uint64](t *testing.T, c counter[V]) {
	var made, kept [2]V
	side := func(id int) func(uint64) {
		return func(uint64) {
			c.Add(1)
			made[id]++
			if old := c.ReadOnce(); c.CompareAndSwap(old, old+1) {
				made[id]++
			}
			kept[id] += c.Swap(0)
		}
	}
	alongside(math.MaxUint64, side(0), side(1))
	if got, want := c.LoadAcquire()+kept[0]+kept[1], made[0]+made[1]; got != want {
		t.Errorf("%T: %d increments were counted of %d", c, got, want)
	}
}

func TestUpdatesAreIndivisible(t *testing.T) {
	checkNoLostUpdate[uint32](t, new(arch.Uint32))
	checkNoLostUpdate[uint64](t, new(arch.Uint64))
}

func TestLayout(t *testing.T) {
	var s struct {
		_    uint32
		wide arch.Uint64
	}
	got := [...]uintptr{unsafe.Offsetof(s.wide), unsafe.Sizeof(s.wide), unsafe.Sizeof(arch.Uint32{}), unsafe.Sizeof(arch.Pointer[int]{})}
	if want := [...]uintptr{8, 8, 4, unsafe.Sizeof(&s)}; got != want {
		t.Errorf("Uint64's offset after a uint32 and the three sizes are %d, want %d", got, want)
	}
}

// On a 32-bit machine a misaligned Add panics.
func TestUint64IsAlignedInSlices(t *testing.T) {
	rows := make([]struct {
		_    uint32
		wide arch.Uint64
	}, 3)
	for i := range rows {
		if c := &rows[i].wide; uintptr(unsafe.Pointer(c))%8 != 0 || c.Add(1<<32) != 1<<32 {
			t.Errorf("row %d: the cell at %p is misaligned or cannot add", i, c)
		}
	}
}

func TestNoAllocation(t *testing.T) {
	if build.Name == "model" {
		t.Skip("the checker's cells escape")
	}
	wide := new(arch.Uint64) // a 32-bit stack cannot align one
	shared, target := new(arch.Pointer[int]), new(int)
	allocations := testing.AllocsPerRun(100, func() {
		var narrow arch.Uint32
		narrow.StoreRelease(narrow.Add(narrow.Swap(narrow.ReadOnce())))
		wide.WriteOnce(wide.Add(wide.Swap(wide.LoadAcquire())))
		shared.StoreRelease(target)
		shared.CompareAndSwap(shared.Swap(shared.LoadAcquire()), nil)
		for _, barrier := range []func(){
			arch.SmpMb, arch.SmpRmb, arch.SmpWmb, arch.Mb, arch.Rmb, arch.Wmb,
			arch.Barrier, arch.CPURelax, arch.LightMb, arch.HeavyMb,
		} {
			barrier()
		}
	})
	if allocations != 0 {
		t.Errorf("%v allocations a run", allocations)
	}
}
