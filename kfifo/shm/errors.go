package shm

import (
	"errors"
	"fmt"
	"io/fs"

	"github.com/kernsync/kernsync/internal/errs"
)

// Test for these with [errors.Is]. They are the same values in every package of
// this module.
var (
	ErrSize     = errs.ErrSize     // Create was given a size outside its limits
	ErrFull     = errs.ErrFull     // there is no room now
	ErrEmpty    = errs.ErrEmpty    // there is nothing to take now
	ErrTooLarge = errs.ErrTooLarge // the record could never fit
	ErrClosed   = errs.ErrClosed   // this handle is closed, or the peer that the call would wait for
)

// These arise only between processes. Test for them with [errors.Is].
var (
	ErrBusy     = errors.New("kernsync: role is taken")    // another handle holds it
	ErrPeerDied = errors.New("kernsync: peer died")        // the call would wait for one that never closed
	ErrCorrupt  = errors.New("kernsync: queue is corrupt") // the error that wraps it gives the cause
)

var errRemoved = fmt.Errorf("kernsync: queue was removed or replaced before its peer opened it: %w", fs.ErrNotExist)

func corrupt(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrCorrupt, fmt.Sprintf(format, args...))
}
