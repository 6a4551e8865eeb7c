//go:build amd64 && gc && !purego && !race && !kernsync_model

package arch

import "sync/atomic"

// lightFence is SmpMb without the call, which would cost the callers of LightMb
// most of their inlining budget. Any locked instruction is a full fence.
func lightFence() { atomic.AddUint32(new(uint32), 0) }
