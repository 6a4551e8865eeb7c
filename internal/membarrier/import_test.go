package membarrier_test

import (
	"os"
	"runtime"
	"sync/atomic"
	"testing"

	_ "github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/membarrier"
	_ "github.com/kernsync/kernsync/kfifo"
	_ "github.com/kernsync/kernsync/mcs"
	_ "github.com/kernsync/kernsync/rcu"
	_ "github.com/kernsync/kernsync/seqlock"
	_ "github.com/kernsync/kernsync/ticket"
)

var atStart struct {
	state      uint32
	goroutines int
}

func TestMain(m *testing.M) {
	atStart.state, atStart.goroutines = atomic.LoadUint32(&membarrier.State.Word), runtime.NumGoroutine()
	os.Exit(m.Run())
}

// Every path to the system call leaves the first state.
func TestImportsMakeNoCallAndStartNoGoroutine(t *testing.T) {
	if atStart.state != 0 || atStart.goroutines != 1 {
		t.Errorf("main began in state %d with %d goroutines, want 0 and 1", atStart.state, atStart.goroutines)
	}
}
