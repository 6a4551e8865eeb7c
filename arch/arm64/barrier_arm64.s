//go:build gc && !purego

#include "textflag.h"

// arm64 may reorder any two accesses to different addresses. A barrier's
// operand says who must see the order (ISH: all cores; SY, LD and ST: devices
// too) and which earlier accesses it covers.
#define ISHLD $0x9
#define ISHST $0xa
#define ISH   $0xb
#define LD    $0xd
#define ST    $0xe
#define SY    $0xf

// func SmpMb()
TEXT ·SmpMb(SB), NOSPLIT|NOFRAME, $0-0
	DMB ISH
	RET

// func SmpRmb()
// This orders earlier loads before later stores too; callers must not rely on it.
TEXT ·SmpRmb(SB), NOSPLIT|NOFRAME, $0-0
	DMB ISHLD
	RET

// func SmpWmb()
TEXT ·SmpWmb(SB), NOSPLIT|NOFRAME, $0-0
	DMB ISHST
	RET

// func Mb()
// DSB waits for the accesses to complete, where DMB only orders them.
TEXT ·Mb(SB), NOSPLIT|NOFRAME, $0-0
	DSB SY
	RET

// func Rmb()
TEXT ·Rmb(SB), NOSPLIT|NOFRAME, $0-0
	DSB LD
	RET

// func Wmb()
TEXT ·Wmb(SB), NOSPLIT|NOFRAME, $0-0
	DSB ST
	RET

// func CPURelax()
// YIELD is a hint, and does nothing on a core with one thread.
TEXT ·CPURelax(SB), NOSPLIT|NOFRAME, $0-0
	YIELD
	RET

// func Load32(p *uint32) uint32
// An aligned LDR is indivisible.
TEXT ·Load32(SB), NOSPLIT|NOFRAME, $0-12
	MOVD  p+0(FP), R0
	MOVWU (R0), R0
	MOVW  R0, ret+8(FP)
	RET

// func Load64(p *uint64) uint64
TEXT ·Load64(SB), NOSPLIT|NOFRAME, $0-16
	MOVD p+0(FP), R0
	MOVD (R0), R0
	MOVD R0, ret+8(FP)
	RET

// func Store32(p *uint32, v uint32)
// An aligned STR is indivisible.
TEXT ·Store32(SB), NOSPLIT|NOFRAME, $0-12
	MOVD  p+0(FP), R0
	MOVWU v+8(FP), R1
	MOVW  R1, (R0)
	RET

// func Store64(p *uint64, v uint64)
TEXT ·Store64(SB), NOSPLIT|NOFRAME, $0-16
	MOVD p+0(FP), R0
	MOVD v+8(FP), R1
	MOVD R1, (R0)
	RET
