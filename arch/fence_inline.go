//go:build amd64 && gc && !purego && !race && !kernsync_model && !go1.28 && !kernsync_asmstore

package arch

import (
	"sync/atomic"

	"github.com/kernsync/kernsync/arch/amd64"
)

// unwritten is loaded as a compiler barrier. Its cache lines are its own, so the
// load always hits.
var unwritten struct {
	_    [128]byte
	word uint32
	_    [128]byte
}

// SmpMb orders every earlier load and store before every later one.
func SmpMb() { amd64.SmpMb() }

// SmpRmb orders earlier loads before later loads. It pairs with [SmpWmb].
func SmpRmb() { atomic.LoadUint32(&unwritten.word) }

// SmpWmb orders earlier stores before later stores. It pairs with [SmpRmb].
func SmpWmb() { atomic.LoadUint32(&unwritten.word) }

// Mb is [SmpMb] for device memory too.
func Mb() { amd64.Mb() }

// Rmb is [SmpRmb] for device memory too.
func Rmb() { amd64.Rmb() }

// Wmb is [SmpWmb] for device memory too.
func Wmb() { amd64.Wmb() }

// Barrier stops the compiler, but not the processor, from moving accesses across it.
func Barrier() { atomic.LoadUint32(&unwritten.word) }

// CPURelax tells the processor that the caller is spinning. It does not yield
// to other goroutines.
func CPURelax() { amd64.CPURelax() }
