//go:build gc && !purego

package arm64

// SmpMb orders earlier loads and stores before later ones: DMB ISH.
func SmpMb()

// SmpRmb orders earlier loads before later loads: DMB ISHLD.
func SmpRmb()

// SmpWmb orders earlier stores before later stores: DMB ISHST.
func SmpWmb()

// Mb is SmpMb for devices too: DSB SY.
func Mb()

// Rmb is SmpRmb for devices too: DSB LD.
func Rmb()

// Wmb is SmpWmb for devices too: DSB ST.
func Wmb()

// CPURelax tells the processor that the caller is spinning: YIELD.
func CPURelax()

// Load32 returns *p, indivisibly and with no ordering.
//
//go:noescape
func Load32(p *uint32) uint32

// Load64 returns *p, indivisibly and with no ordering.
//
//go:noescape
func Load64(p *uint64) uint64

// Store32 sets *p to v, indivisibly and with no ordering.
//
//go:noescape
func Store32(p *uint32, v uint32)

// Store64 sets *p to v, indivisibly and with no ordering.
//
//go:noescape
func Store64(p *uint64, v uint64)
