//go:build kernsync_lockdep && gc && !purego

#include "textflag.h"

// func goroutineRegister() uintptr
TEXT ·goroutineRegister(SB), NOSPLIT|NOFRAME, $0-8
	MOVD g, R0
	MOVD R0, ret+0(FP)
	RET

// func frameRegister() uintptr
// Having no frame of its own, it finds its caller's.
TEXT ·frameRegister(SB), NOSPLIT|NOFRAME, $0-8
	MOVD R29, R0
	MOVD R0, ret+0(FP)
	RET
