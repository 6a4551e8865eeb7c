// Package membarrier decides whether arch.LightMb may leave out its fence, and
// makes the system call that stands in for it.
//
//	unasked --> registering --> On --> withdrawing --> off
//	                 \-------------------------------/
package membarrier

import (
	"os"
	"sync"

	"github.com/kernsync/kernsync/internal/race"
)

// The states. Only in On does LightMb leave out its fence.
//
// A HeavyMb that finds an earlier state interrupts nobody, so a LightMb that finds
// On must see all that preceded that HeavyMb. It does where a store reaches all
// other cores at once, as on x86 and ARMv8.
const (
	unasked = iota
	registering
	On
	withdrawing // the call has failed, and a LightMb that saw On may still be running
	off
)

// State is read by every LightMb, so its cache lines are its own.
var State struct {
	_    [128]byte
	Word uint32
	_    [128]byte
}

// Commands of membarrier(2).
const (
	cmdQuery                    = 0
	cmdPrivateExpedited         = 8
	cmdRegisterPrivateExpedited = 16
)

// call is a variable so that tests can make it fail.
var call = systemCall

var registration sync.Once

// Start begins registration, unless it has begun. It does not wait: registering
// takes the kernel milliseconds.
func Start() {
	if usable() && state() == unasked && changeState(unasked, registering) {
		awaitInBackground()
	}
}

// Await registers, waits for the outcome, and reports whether membarrier is in use.
func Await() bool {
	race.Disable()
	defer race.Enable()
	once(&registration, func() {
		if usable() && os.Getenv("KERNSYNC_MEMBARRIER") != "off" && register() {
			setState(On)
		} else {
			setState(off)
		}
	})
	return state() == On
}

// register ends with a trial, because a sandbox may list a command, accept its
// registration and still refuse it.
func register() bool {
	const needed = cmdPrivateExpedited | cmdRegisterPrivateExpedited
	if commands, ok := call(cmdQuery); !ok || commands&needed != needed {
		return false
	}
	if _, ok := call(cmdRegisterPrivateExpedited); !ok {
		return false
	}
	_, ok := call(cmdPrivateExpedited)
	return ok
}

// InterruptAll returns once every thread that may have left out a LightMb's
// fence has passed a full barrier.
func InterruptAll() {
	if !usable() {
		return
	}
	switch state() {
	case unasked:
		Start()
	case On:
		if _, ok := call(cmdPrivateExpedited); !ok {
			withdraw()
		}
	case withdrawing:
		withdraw()
	}
}

// withdraw returns to real fences for good. A LightMb either loaded the state
// before the world stopped, and the stop was its barrier, or finds it changed.
func withdraw() {
	changeState(On, withdrawing)
	stopTheWorld()
	setState(off)
}
