//go:build kernsync_lockdep

package lockcheck

import (
	"bytes"
	"fmt"
	"runtime"
)

type goroutine struct {
	key     uintptr
	id      uint64 // as in a stack dump
	next    *goroutine
	holds   list[Hold]
	waiting *Hold
	nested  *lock // may be waited for next under another of its class
	spare   *Hold
}

const bucketBits = 12

var (
	goroutines     [1 << bucketBits]*goroutine
	sweepIsPlanned bool
)

// lockAsCaller locks the records, and returns the calling goroutine's.
//
//go:norace
func lockAsCaller() *goroutine {
	key, id := identify()
	lockRecords()
	const golden = 0x9e3779b97f4a7c15
	place := &goroutines[uint64(key)*golden>>(64-bucketBits)]
	for *place != nil && (*place).key != key {
		place = &(*place).next
	}
	old := *place
	if old != nil && (id == 0 || id == old.id) {
		return old
	}
	if id == 0 {
		id = callerID()
	}
	*place = &goroutine{key: key, id: id}
	if old != nil { // it has exited, and lives on only in what it still holds
		(*place).next, old.next = old.next, nil
	}
	if !sweepIsPlanned {
		sweepIsPlanned = true
		runtime.AddCleanup(new(*byte), sweep, 0)
	}
	return *place
}

// sweep follows a collection. It drops the record of each goroutine that holds nothing, alive or not.
//
//go:norace
func sweep(int) {
	lockRecords()
	sweepIsPlanned = false
	for i := range goroutines {
		for place := &goroutines[i]; *place != nil; {
			if g := *place; g.holds.first == nil && g.waiting == nil && g.nested == nil {
				*place, g.next = g.next, nil
			} else {
				place = &g.next
			}
		}
	}
	unlockRecords()
}

const dumpPrefix = "goroutine "

// callerID takes microseconds.
func callerID() (id uint64) {
	var dump [len(dumpPrefix) + 21]byte
	runtime.Stack(dump[:], false)
	for _, c := range dump[len(dumpPrefix):] {
		if c < '0' || c > '9' {
			break
		}
		id = 10*id + uint64(c-'0')
	}
	return id
}

// These two stop the world, so they are only for a report.

func hasExited(id uint64) bool    { return !dumpContains(fmt.Sprintf("\n%s%d ", dumpPrefix, id)) }
func hasLiveChild(id uint64) bool { return dumpContains(fmt.Sprintf(" in %s%d\n", dumpPrefix, id)) }

func dumpContains(text string) bool {
	for size := 1 << 16; ; size *= 4 {
		dump := make([]byte, size)
		if n := runtime.Stack(dump, true); n < size {
			return bytes.Contains(dump[:n], []byte(text))
		}
	}
}
