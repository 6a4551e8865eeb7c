//go:build !linux

package wait

import (
	"time"

	"github.com/kernsync/kernsync/arch"
)

// The module shares memory only on Linux. Elsewhere there is no other process to
// reach, or to time out on.

func futexWait(word *arch.Uint32, expected uint32, _ time.Duration) error {
	localFutexWait(word, expected)
	return nil
}

func futexWake(word *arch.Uint32) { localFutexWake(word) }
