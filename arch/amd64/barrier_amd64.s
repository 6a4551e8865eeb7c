//go:build gc && !purego

#include "textflag.h"

// x86 keeps ordinary accesses in order, with one exception: a load may pass an
// earlier store that still sits in the store buffer.

// func SmpMb()
// Any locked instruction drains the store buffer, at a fraction of MFENCE's
// cost. Adding 0 below the stack pointer changes nothing, hits a line that this
// core owns, and does not hold up the load of the return address.
TEXT ·SmpMb(SB), NOSPLIT|NOFRAME, $0-0
	LOCK
	ADDL $0, -4(SP)
	RET

// func SmpRmb()
// Loads never pass loads. The call itself stops the compiler.
TEXT ·SmpRmb(SB), NOSPLIT|NOFRAME, $0-0
	RET

// func SmpWmb()
// Stores never pass stores. The call itself stops the compiler.
TEXT ·SmpWmb(SB), NOSPLIT|NOFRAME, $0-0
	RET

// func Mb()
// The three fences also order non-temporal and write-combining accesses.
TEXT ·Mb(SB), NOSPLIT|NOFRAME, $0-0
	MFENCE
	RET

// func Rmb()
TEXT ·Rmb(SB), NOSPLIT|NOFRAME, $0-0
	LFENCE
	RET

// func Wmb()
TEXT ·Wmb(SB), NOSPLIT|NOFRAME, $0-0
	SFENCE
	RET

// func CPURelax()
// PAUSE lends the core to its sibling thread, and spares the pipeline flush
// that would otherwise end a spin.
TEXT ·CPURelax(SB), NOSPLIT|NOFRAME, $0-0
	PAUSE
	RET

// func Load32(p *uint32) uint32
// An aligned MOV is indivisible. Here it is an acquire as well.
TEXT ·Load32(SB), NOSPLIT|NOFRAME, $0-12
	MOVQ p+0(FP), AX
	MOVL (AX), AX
	MOVL AX, ret+8(FP)
	RET

// func Load64(p *uint64) uint64
TEXT ·Load64(SB), NOSPLIT|NOFRAME, $0-16
	MOVQ p+0(FP), AX
	MOVQ (AX), AX
	MOVQ AX, ret+8(FP)
	RET

// func Store32(p *uint32, v uint32)
// An aligned MOV is indivisible. Here it is a release as well.
TEXT ·Store32(SB), NOSPLIT|NOFRAME, $0-12
	MOVQ p+0(FP), AX
	MOVL v+8(FP), BX
	MOVL BX, (AX)
	RET

// func Store64(p *uint64, v uint64)
TEXT ·Store64(SB), NOSPLIT|NOFRAME, $0-16
	MOVQ p+0(FP), AX
	MOVQ v+8(FP), BX
	MOVQ BX, (AX)
	RET
