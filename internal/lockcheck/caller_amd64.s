//go:build kernsync_lockdep && gc && !purego

#include "textflag.h"

// func goroutineRegister() uintptr
TEXT ·goroutineRegister(SB), NOSPLIT|NOFRAME, $0-8
	MOVQ (TLS), AX
	MOVQ AX, ret+0(FP)
	RET

// func frameRegister() uintptr
// Having no frame of its own, it finds its caller's.
TEXT ·frameRegister(SB), NOSPLIT|NOFRAME, $0-8
	MOVQ BP, ret+0(FP)
	RET
