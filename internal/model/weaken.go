//go:build kernsync_model

package model

import (
	"fmt"
	"os"
	"runtime"
	"strings"
	"testing"
)

// Command mutate steers a test binary through these.
var (
	// "acquire FILE:LINE" or "release FILE:LINE" takes that ordering from the call
	// on that line. Either removes a fence.
	weakenedHalf, weakenedSite, _ = strings.Cut(os.Getenv("KERNSYNC_MODEL_WEAKEN"), " ")
	// Set, it makes each test print the ordering calls that it reached.
	listReached = os.Getenv("KERNSYNC_MODEL_REACHED") != ""
)

type site struct {
	name    string
	reached bool
	lost    Order
}

var sites = map[uintptr]*site{}

// weakening returns the ordering to take from the call of package arch that led
// here, if that call is ordered at all.
func weakening(ordered bool) Order {
	if !ordered || weakenedSite == "" && !listReached {
		return Relaxed
	}
	var pc [1]uintptr
	runtime.Callers(4, pc[:]) // past Callers, this function, its caller and arch's method
	s := sites[pc[0]]
	if s == nil {
		frame, _ := runtime.CallersFrames([]uintptr{pc[0]}).Next()
		s = &site{name: fmt.Sprintf("%s:%d", frame.File, frame.Line)}
		if s.name == weakenedSite {
			s.lost = map[string]Order{"acquire": Acquire, "release": Release}[weakenedHalf]
		}
		sites[pc[0]] = s
	}
	s.reached = true
	return s.lost
}

func reportReached(t *testing.T) {
	for _, s := range sites {
		if s.reached && listReached {
			fmt.Printf("reached\t%s\t%s\n", t.Name(), s.name)
		}
		s.reached = false
	}
}
