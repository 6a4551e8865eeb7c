//go:build gc && !purego

package spin

import _ "unsafe" // for go:linkname

// The runtime has undertaken to keep this reachable.
//
//go:linkname canSpin sync.runtime_canSpin
func canSpin(attempt int) bool

func schedulerAllows() bool { return canSpin(0) }
