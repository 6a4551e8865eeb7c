package spinlock_test

import (
	"testing"
	"unsafe"

	"github.com/kernsync/kernsync/internal/locktest"
	"github.com/kernsync/kernsync/spinlock"
)

const (
	noWriterPanic = "spinlock: Unlock of an RWMutex with no writer"
	noReaderPanic = "spinlock: RUnlock of an RWMutex with no reader"
)

func TestMutex(t *testing.T) {
	locktest.Run(t, locktest.Subject{
		New:         func() locktest.Locker { return new(spinlock.Mutex) },
		UnlockPanic: "spinlock: unlock of unlocked Mutex",
	})
}

func TestRWMutexWriters(t *testing.T) {
	locktest.Run(t, locktest.Subject{
		New:         func() locktest.Locker { return new(spinlock.RWMutex) },
		UnlockPanic: noWriterPanic,
	})
}

func TestTAS(t *testing.T) {
	locktest.Run(t, locktest.Subject{
		New:         func() locktest.Locker { return new(spinlock.TAS) },
		UnlockPanic: "spinlock: unlock of unlocked TAS",
	})
}

func TestSizesAreAsDocumented(t *testing.T) {
	mutex, rw, tas := unsafe.Sizeof(spinlock.Mutex{}), unsafe.Sizeof(spinlock.RWMutex{}), unsafe.Sizeof(spinlock.TAS{})
	if mutex > 16 || rw != 24 || tas != 4 {
		t.Errorf("Mutex, RWMutex and TAS take %d, %d and %d bytes, want at most 16, 24 and 4", mutex, rw, tas)
	}
}
