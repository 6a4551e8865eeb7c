package sleep

import (
	"math"
	"os"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/kernsync/kernsync/arch"
)

// Without FUTEX_PRIVATE_FLAG, so that they reach other processes.
const (
	futexOpWait = 0
	futexOpWake = 1
)

func futexWait(word *arch.Uint32, expected uint32, timeout time.Duration) error {
	limit := unix.NsecToTimespec(int64(timeout))
	_, _, errno := unix.Syscall6(unix.SYS_FUTEX, uintptr(unsafe.Pointer(word)), futexOpWait,
		uintptr(expected), uintptr(unsafe.Pointer(&limit)), 0, 0)
	switch errno {
	case 0, unix.EAGAIN, unix.EINTR, unix.ETIMEDOUT:
		return nil
	}
	return os.NewSyscallError("futex", errno)
}

// futexWake has nobody to tell of a failure, which the sleeper's timeout makes good.
func futexWake(word *arch.Uint32) {
	unix.Syscall6(unix.SYS_FUTEX, uintptr(unsafe.Pointer(word)), futexOpWake, math.MaxInt32, 0, 0, 0)
}
