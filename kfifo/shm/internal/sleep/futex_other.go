//go:build !linux

package sleep

import (
	"errors"
	"time"

	"github.com/kernsync/kernsync/arch"
)

// No queue opens on these systems, so nothing gets this far.

func futexWait(*arch.Uint32, uint32, time.Duration) error { return errors.ErrUnsupported }

func futexWake(*arch.Uint32) {}
