//go:build gc && !purego

#include "textflag.h"

// func pause()
// ISB drains the pipeline, which rests the core as PAUSE does. YIELD, the kernel's cpu_relax,
// does nothing on a core with one thread. 15 is SY, the only option.
TEXT ·pause(SB), NOSPLIT|NOFRAME, $0-0
	ISB $15
	RET
