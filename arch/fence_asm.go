//go:build amd64 && gc && !purego && !race && !kernsync_model && (go1.28 || kernsync_asmstore)

package arch

import "github.com/kernsync/kernsync/arch/amd64"

// SmpMb orders every earlier load and store before every later one.
func SmpMb() { amd64.SmpMb() }

// SmpRmb orders earlier loads before later loads. It pairs with [SmpWmb].
func SmpRmb() { amd64.SmpRmb() }

// SmpWmb orders earlier stores before later stores. It pairs with [SmpRmb].
func SmpWmb() { amd64.SmpWmb() }

// Mb is [SmpMb] for device memory too.
func Mb() { amd64.Mb() }

// Rmb is [SmpRmb] for device memory too.
func Rmb() { amd64.Rmb() }

// Wmb is [SmpWmb] for device memory too.
func Wmb() { amd64.Wmb() }

// Barrier stops the compiler, but not the processor, from moving accesses across it.
func Barrier() { amd64.SmpRmb() }

// CPURelax tells the processor that the caller is spinning. It does not yield
// to other goroutines.
func CPURelax() { amd64.CPURelax() }
