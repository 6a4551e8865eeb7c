//go:build gc && !purego

package proc

import _ "unsafe" // for go:linkname

const pinning = true

// The runtime has undertaken to keep these two reachable.

//go:linkname pin runtime.procPin
func pin() int

//go:linkname unpin runtime.procUnpin
func unpin()
