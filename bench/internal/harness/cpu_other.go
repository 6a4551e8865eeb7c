//go:build !unix

package harness

import "time"

func CPUTime() time.Duration { return 0 }
