package sleep

import (
	"math"
	"os"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// Without FUTEX_PRIVATE_FLAG, so that they reach other processes.
const (
	futexOpWait = 0
	futexOpWake = 1
	futexSize32 = 2 // a flag of futex_waitv
)

// Now returns the kernel's monotonic time, which no bubble stops. It is a system call.
func Now() time.Duration {
	var now unix.Timespec
	unix.ClockGettime(unix.CLOCK_MONOTONIC, &now) // fails only for a bad clock or address
	return time.Duration(now.Nano())
}

func futexWait(word unsafe.Pointer, expected uint32, timeout time.Duration) error {
	limit := unix.NsecToTimespec(int64(timeout))
	_, _, errno := unix.Syscall6(unix.SYS_FUTEX, uintptr(word), futexOpWait,
		uintptr(expected), uintptr(unsafe.Pointer(&limit)), 0, 0)
	return waitError("futex", errno)
}

// futexWake has nobody to tell of a failure, which the sleeper's timeout makes good.
func futexWake(word unsafe.Pointer) {
	unix.Syscall6(unix.SYS_FUTEX, uintptr(word), futexOpWake, math.MaxInt32, 0, 0, 0)
}

// A futexEntry is the kernel's struct futex_waitv. Its word must not be on a stack.
type futexEntry struct {
	expected, address uint64
	flags, _          uint32
}

func entryFor(word unsafe.Pointer, expected uint32) futexEntry {
	return futexEntry{expected: uint64(expected), address: uint64(uintptr(word)), flags: futexSize32}
}

// The tests change this, to stand for a kernel older than 5.16.
var sysFutexWaitv uintptr = unix.SYS_FUTEX_WAITV

// hasFutexWaitv asks each time, which costs little beside a sleep.
func hasFutexWaitv() bool {
	_, _, errno := unix.RawSyscall6(sysFutexWaitv, 0, 0, 0, 0, 0, 0)
	return errno == unix.EINVAL // for the empty list
}

// futexWaitAny is futexWait for up to 128 words, until a time by Now.
func futexWaitAny(entries []futexEntry, deadline time.Duration) error {
	limit := [2]int64{int64(deadline / time.Second), int64(deadline % time.Second)} // 64 bits on every system
	_, _, errno := unix.Syscall6(sysFutexWaitv, uintptr(unsafe.Pointer(&entries[0])), uintptr(len(entries)),
		0, uintptr(unsafe.Pointer(&limit)), unix.CLOCK_MONOTONIC, 0)
	return waitError("futex_waitv", errno)
}

func waitError(call string, errno unix.Errno) error {
	switch errno {
	case 0, unix.EAGAIN, unix.EINTR, unix.ETIMEDOUT:
		return nil
	}
	return os.NewSyscallError(call, errno)
}
