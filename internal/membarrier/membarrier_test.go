package membarrier

import (
	"runtime/metrics"
	"slices"
	"sync"
	"testing"
	"testing/synctest"

	"github.com/kernsync/kernsync/internal/build"
)

const bothCommands = cmdPrivateExpedited | cmdRegisterPrivateExpedited

var handshake = []uintptr{cmdQuery, cmdRegisterPrivateExpedited, cmdPrivateExpedited}

// A kernel stands in for the system call.
type kernel struct {
	offers   uintptr
	failFrom int // the first call to fail, counting from 1; 0 for none
	calls    []uintptr
	states   []uint32 // as LightMb would have found it during each call
}

func (k *kernel) call(command uintptr) (uintptr, bool) {
	k.calls, k.states = append(k.calls, command), append(k.states, state())
	return k.offers, k.failFrom == 0 || len(k.calls) < k.failFrom
}

func (k *kernel) check(t *testing.T, wantState uint32, wantCalls []uintptr) {
	t.Helper()
	if state() != wantState || !slices.Equal(k.calls, wantCalls) {
		t.Errorf("state %d after commands %d, want %d after %d", state(), k.calls, wantState, wantCalls)
	}
}

// restart puts the package as it is in a new process, with another system call.
func restart(t *testing.T, with func(uintptr) (uintptr, bool)) {
	t.Setenv("KERNSYNC_MEMBARRIER", "")
	State.Word, registration, call = unasked, sync.Once{}, with
	t.Cleanup(func() { State.Word, registration, call = unasked, sync.Once{}, systemCall })
}

func needNative(t *testing.T) {
	if !build.Native {
		t.Skip("this build never uses membarrier")
	}
}

// worldStops counts the times that the world was stopped, other than by the collector.
func worldStops() (n uint64) {
	sample := []metrics.Sample{{Name: "/sched/pauses/total/other:seconds"}}
	metrics.Read(sample)
	for _, count := range sample[0].Value.Float64Histogram().Counts {
		n += count
	}
	return n
}

func TestOnOnlyAfterQueryRegistrationAndTrial(t *testing.T) {
	needNative(t)
	k := &kernel{offers: bothCommands}
	restart(t, k.call)
	if !Await() {
		t.Error("Await = false")
	}
	Await()
	k.check(t, On, handshake)
	if slices.Contains(k.states, On) {
		t.Errorf("On before the trial had returned: states %d", k.states)
	}
	InterruptAll()
	k.check(t, On, append(handshake, cmdPrivateExpedited))
}

func TestRefusalKeepsRealFences(t *testing.T) {
	needNative(t)
	for name, c := range map[string]struct {
		kernel
		setting string
		calls   int
	}{
		"query fails":             {kernel{offers: bothCommands, failFrom: 1}, "", 1},
		"no commands":             {kernel{}, "", 1},
		"no registration command": {kernel{offers: cmdPrivateExpedited}, "", 1},
		"no barrier command":      {kernel{offers: cmdRegisterPrivateExpedited}, "", 1},
		"registration fails":      {kernel{offers: bothCommands, failFrom: 2}, "", 2},
		"trial fails":             {kernel{offers: bothCommands, failFrom: 3}, "", 3},
		"KERNSYNC_MEMBARRIER=off": {kernel{offers: bothCommands}, "off", 0},
	} {
		t.Run(name, func(t *testing.T) {
			restart(t, c.call)
			t.Setenv("KERNSYNC_MEMBARRIER", c.setting)
			if Await() {
				t.Error("Await = true")
			}
			Start()
			InterruptAll()
			c.check(t, off, handshake[:c.calls])
		})
	}
}

func TestFirstInterruptRegistersInBackground(t *testing.T) {
	needNative(t)
	synctest.Test(t, func(t *testing.T) {
		k, answer := &kernel{offers: bothCommands}, make(chan struct{})
		restart(t, func(command uintptr) (uintptr, bool) {
			<-answer
			return k.call(command)
		})
		InterruptAll()
		InterruptAll()
		synctest.Wait()
		k.check(t, registering, nil)
		close(answer)
		synctest.Wait()
		k.check(t, On, handshake)
	})
}

func TestLaterFailureStopsWorldOnceAndForGood(t *testing.T) {
	needNative(t)
	k := &kernel{offers: bothCommands, failFrom: 4}
	restart(t, k.call)
	Await()
	before := worldStops()
	for range 2 {
		InterruptAll()
		if stops := worldStops() - before; stops != 1 {
			t.Errorf("the world was stopped %d times, want 1", stops)
		}
	}
	if Await() {
		t.Error("Await = true after the failure")
	}
	k.check(t, off, append(handshake, cmdPrivateExpedited))
}

// The caller that saw the failure may be descheduled before it stops the world.
func TestInterruptDuringWithdrawalStopsWorldItself(t *testing.T) {
	needNative(t)
	k := new(kernel)
	restart(t, k.call)
	State.Word = withdrawing
	before := worldStops()
	InterruptAll()
	if worldStops() == before {
		t.Error("the world was not stopped")
	}
	k.check(t, off, nil)
}

func TestOtherBuildsNeverCall(t *testing.T) {
	if build.Native {
		t.Skip("this build uses membarrier")
	}
	k := &kernel{offers: bothCommands}
	restart(t, k.call)
	Start()
	InterruptAll()
	k.check(t, unasked, nil)
	Await()
	k.check(t, off, nil)
}

func TestSystemCallReportsFailure(t *testing.T) {
	const notACommand = cmdPrivateExpedited | cmdRegisterPrivateExpedited
	if _, ok := systemCall(notACommand); ok {
		t.Error("an invalid command succeeded")
	}
}
