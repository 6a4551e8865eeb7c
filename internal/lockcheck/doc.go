// Package lockcheck is the lock validator behind package lockdep, and the hooks by which the locks report
// to it. Without the kernsync_lockdep tag the hooks are empty and a State takes no room.
//
//	hooks.go       what each lock operation does to the records
//	graph.go       which class of lock has been waited for under which, and the search for a cycle
//	goroutine.go   who is calling, and what it holds
//	stuck.go       the timer that notices a wait that does not end
//	finding.go     a problem, copied out of the records
//	text.go        its report
//
// One mutex guards all the records. The race detector must not see it, or every lock operation would be
// ordered with every other. So whatever touches the records is marked go:norace, and uses no map, append,
// copy or function literal, all of which the detector would watch regardless.
package lockcheck

import "runtime"

// A Mode is a way of holding something, or of waiting for its holders.
type Mode uint8

const (
	Exclusive Mode = iota
	Shared
	Section  // an RCU read section; a grace period waits for it
	Callback // an RCU callback; a Barrier waits for it
	Writing  // a sequence counter's write; its readers wait for it
)

// A Kind is a kind of problem. Package lockdep explains them.
type Kind string

const (
	Cycle    Kind = "cycle"
	Relock   Kind = "relock"
	SelfWait Kind = "self-wait"
	NotHeld  Kind = "not held"
	Stuck    Kind = "stuck"
)

// A Report is a problem, as package lockdep hands it on.
type Report struct {
	Kind   Kind
	Locks  []string
	Stacks [][]runtime.Frame
	Text   string
}
