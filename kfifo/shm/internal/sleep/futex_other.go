//go:build !linux

package sleep

import (
	"errors"
	"time"
	"unsafe"

	"github.com/kernsync/kernsync/arch"
)

// No queue opens on these systems, so nothing gets this far.

func Now() time.Duration { return 0 }

func awaitChange(*arch.Uint32, uint32, time.Duration, bool) error { return errors.ErrUnsupported }

func futexWake(unsafe.Pointer) {}
