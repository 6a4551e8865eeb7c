package scenario

import (
	"errors"
	"slices"
	"syscall"

	"github.com/kernsync/kernsync/stress/internal/torture"
)

// A setupStep is a step towards a round of the shm scenario that the host may refuse.
type setupStep struct {
	what     string
	refusals []syscall.Errno // besides the shortages
}

var (
	// shortages are the host's limits on descriptors, memory and processes.
	shortages = []syscall.Errno{syscall.EMFILE, syscall.ENFILE, syscall.ENOMEM, syscall.EAGAIN, syscall.ENOLCK}

	creatingQueue = setupStep{"create a queue in /dev/shm", []syscall.Errno{
		syscall.ENOENT, syscall.ENOTDIR, // missing
		syscall.EROFS, syscall.EACCES, syscall.EPERM, // not writable
		syscall.ENOSPC, syscall.EDQUOT, syscall.EFBIG, // full
		syscall.EOPNOTSUPP, syscall.ENOSYS, // cannot reserve memory
	}}
	// A queue that was just created must be there, and ours to open.
	openingQueue = setupStep{"open a queue", nil}
	startingEcho = setupStep{"start /proc/self/exe as the other process", []syscall.Errno{
		syscall.ENOENT, syscall.EACCES, syscall.EPERM, syscall.ENOSYS,
	}}
)

// require skips the scenario if the host refused the step. Any other error is a violation.
func (s setupStep) require(w *torture.Worker, err error) {
	if err == nil {
		return
	}
	if errno, ok := errors.AsType[syscall.Errno](err); ok && (slices.Contains(shortages, errno) || slices.Contains(s.refusals, errno)) {
		w.Skipf("cannot %s: %v", s.what, errno)
	}
	w.Fatalf("cannot %s: %v", s.what, err)
}
