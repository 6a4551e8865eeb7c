//go:build kernsync_model

package arch

import "github.com/kernsync/kernsync/internal/model"

// SmpMb orders every earlier load and store before every later one.
func SmpMb() { model.Fence(model.Full) }

// SmpRmb orders earlier loads before later loads. It pairs with [SmpWmb].
func SmpRmb() { model.Fence(model.Loads) }

// SmpWmb orders earlier stores before later stores. It pairs with [SmpRmb].
func SmpWmb() { model.Fence(model.Stores) }

// Mb is [SmpMb] for device memory too.
func Mb() { model.Fence(model.Full) }

// Rmb is [SmpRmb] for device memory too.
func Rmb() { model.Fence(model.Loads) }

// Wmb is [SmpWmb] for device memory too.
func Wmb() { model.Fence(model.Stores) }

// Barrier stops the compiler, but not the processor, from moving accesses across it.
//
//go:noinline
func Barrier() {}

// CPURelax tells the processor that the caller is spinning. It does not yield
// to other goroutines.
func CPURelax() {}

// LightMb is a full barrier with respect to [HeavyMb] only.
func LightMb() { model.Fence(model.Light) }

// HeavyMb is a full barrier with respect to [LightMb] and [SmpMb].
func HeavyMb() { model.Fence(model.Heavy) }
