package locktest_test

import (
	"context"
	"io"
	"runtime/pprof"
	"sync"
	"testing"

	"github.com/kernsync/kernsync/internal/testing/testkit"
	"github.com/kernsync/kernsync/kfifo"
	"github.com/kernsync/kernsync/mcs"
	"github.com/kernsync/kernsync/percpu"
	"github.com/kernsync/kernsync/queue"
	"github.com/kernsync/kernsync/seqlock"
	"github.com/kernsync/kernsync/spinlock"
	"github.com/kernsync/kernsync/ticket"
)

func lockTwice(l sync.Locker) { l.Lock(); l.Lock() }

// The goroutines stay stuck, so this package's tests cannot use testkit.Main.
func TestLeakProfileSeesStuckGoroutines(t *testing.T) {
	profile := pprof.Lookup("goroutineleak")
	if profile == nil {
		t.Skip("needs Go 1.27, or GOEXPERIMENT=goroutineleakprofile")
	}
	ctx := context.Background()
	for name, stick := range map[string]func(){
		"spinlock.Mutex": func() { lockTwice(new(spinlock.Mutex)) },
		"RWMutex.Lock":   func() { l := new(spinlock.RWMutex); l.RLock(); l.Lock() },
		"RWMutex.RLock":  func() { l := new(spinlock.RWMutex); l.Lock(); l.RLock() },
		"percpu.Lock":    func() { l := new(percpu.RWMutex); l.RLock(); l.Lock() },
		"percpu.RLock":   func() { l := new(percpu.RWMutex); l.Lock(); l.RLock() },
		"LockContext":    func() { l := new(spinlock.Mutex); l.Lock(); l.LockContext(ctx) },
		"ticket.Mutex":   func() { lockTwice(new(ticket.Mutex)) },
		"mcs.Mutex":      func() { lockTwice(new(mcs.Mutex)) },
		"mcs.Lock":       func() { l := new(mcs.Lock); l.Acquire(new(mcs.Node)); l.Acquire(new(mcs.Node)) },
		"seqlock.Lock":   func() { l := new(seqlock.Lock); l.WriteLock(); l.WriteLock() },
		"Chan":           func() { q, _ := kfifo.NewChan[int](2); q.Recv(ctx) },
		"Pipe":           func() { r, _, _ := kfifo.NewPipe(2); r.Read(make([]byte, 1)) },
		"MPMC.Recv":      func() { q, _ := queue.NewMPMC[int](2); q.Recv(ctx) },
		"MPMC.Send":      func() { q, _ := queue.NewMPMC[int](2); q.SendBatch(ctx, make([]int, 3)) },
		"MPSC":           func() { queue.NewMPSC[int]().Recv(ctx) },
		"SPMC":           func() { queue.NewSPMC[int]().Recv(ctx) },
		"Broadcast":      func() { b, _ := queue.NewBroadcast[int](2); s := b.Subscribe(); s.Recv(ctx) },
	} {
		t.Run(name, func(t *testing.T) {
			leaks := func() int {
				if err := profile.WriteTo(io.Discard, 1); err != nil {
					t.Fatal(err)
				}
				return profile.Count()
			}
			before := leaks()
			go stick()
			testkit.Eventually(t, "one more leak", func() bool { return leaks() == before+1 })
		})
	}
}
