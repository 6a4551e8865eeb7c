package spinlock_test

import (
	"testing"
	"unsafe"

	"github.com/kernsync/kernsync/internal/testing/locktest"
	"github.com/kernsync/kernsync/internal/testing/testkit"
	"github.com/kernsync/kernsync/spinlock"
)

func TestMutex(t *testing.T) {
	locktest.Run(t, locktest.Subject{
		New:         func() locktest.Locker { return new(spinlock.Mutex) },
		UnlockPanic: "spinlock: unlock of unlocked Mutex",
	})
}

func TestNoWaiterStarvesBehindAReturningHolder(t *testing.T) {
	m := new(spinlock.Mutex)
	locktest.NoWaiterStarves(t, m, m)
}

func TestRWMutex(t *testing.T) {
	locktest.RunRW(t, locktest.RWSubject{
		New:     func() locktest.RWLocker { return new(spinlock.RWMutex) },
		Package: "spinlock",
	})
}

func TestTAS(t *testing.T) {
	locktest.Run(t, locktest.Subject{
		New:         func() locktest.Locker { return new(spinlock.TAS) },
		UnlockPanic: "spinlock: unlock of unlocked TAS",
	})
}

func TestSizesAreAsDocumented(t *testing.T) {
	testkit.SkipUnderLockdep(t)
	mutex, rw, tas := unsafe.Sizeof(spinlock.Mutex{}), unsafe.Sizeof(spinlock.RWMutex{}), unsafe.Sizeof(spinlock.TAS{})
	const wantRW = 8 + 2*unsafe.Sizeof(uintptr(0)) // 24 on a 64-bit machine
	if mutex > 16 || rw != wantRW || tas != 4 {
		t.Errorf("Mutex, RWMutex and TAS take %d, %d and %d bytes, want at most 16, %d and 4", mutex, rw, tas, wantRW)
	}
}
