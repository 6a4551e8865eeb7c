//go:build gc && !purego

#include "textflag.h"

// PREFETCHW offset(AX), which the assembler does not know.
#define PREFETCHW(offset) BYTE $0x0f; BYTE $0x0d; BYTE $0x88; LONG $offset

// func ForWrite(p unsafe.Pointer)
TEXT ·ForWrite(SB), NOSPLIT|NOFRAME, $0-8
	MOVQ p+0(FP), AX
	PREFETCHW(0)
	PREFETCHW(64)
	PREFETCHW(128)
	PREFETCHW(192)
	RET

// func LineForWrite(p unsafe.Pointer)
TEXT ·LineForWrite(SB), NOSPLIT|NOFRAME, $0-8
	MOVQ p+0(FP), AX
	PREFETCHW(0)
	RET
