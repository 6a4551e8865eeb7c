//go:build gc && !purego && !race && !kernsync_model

package arch

import "github.com/kernsync/kernsync/arch/arm64"

// SmpMb orders every earlier load and store before every later one.
func SmpMb() { arm64.SmpMb() }

// SmpRmb orders earlier loads before later loads. It pairs with [SmpWmb].
func SmpRmb() { arm64.SmpRmb() }

// SmpWmb orders earlier stores before later stores. It pairs with [SmpRmb].
func SmpWmb() { arm64.SmpWmb() }

// Mb is [SmpMb] for device memory too.
func Mb() { arm64.Mb() }

// Rmb is [SmpRmb] for device memory too.
func Rmb() { arm64.Rmb() }

// Wmb is [SmpWmb] for device memory too.
func Wmb() { arm64.Wmb() }

// Barrier stops the compiler, but not the processor, from moving accesses across it.
//
//go:noinline
func Barrier() {}

// CPURelax tells the processor that the caller is spinning. It does not yield
// to other goroutines.
func CPURelax() { arm64.CPURelax() }
