// Package litmus runs litmus tests on the real hardware: tiny programs, in the C dialect of the Linux kernel's
// memory model, whose final states show whether accesses were reordered.
//
//	lexer.go, parser.go   a file's text, and its parts
//	code.go, calls.go     a thread's statements, compiled to closures as they are parsed
//	condition.go          what is observed, and what is asked of it
//	machine.go, run.go    the memory and the threads, and their rounds
//	command.go            "stress litmus", with options.go, files.go and report.go
package litmus

import (
	"fmt"
	"strconv"
)

// These limits are far above any real test's.
const (
	maxFileSize  = 256 << 10
	maxNesting   = 100
	maxThreads   = 64
	maxVariables = 256 // shared ones, and each thread's own
)

// A Test is a parsed file.
type Test struct {
	Name      string
	Forbidden bool // a state that meets its condition is a violation

	file  string // empty for a built-in one
	shape string // empty for any other

	variables []variable
	threads   []*program
	observed  []location // in the order in which the file names them
	filter    proposition
	question  question

	waits       bool // some call takes microseconds
	handsOnSRCU bool
}

// Threads returns how many it has.
func (t *Test) Threads() int { return len(t.threads) }

// A value is an integer, or the address of a shared variable.
type value int64

// Addresses lie where no test's arithmetic comes by chance, and far enough apart that a stray one is noticed.
const (
	firstAddress = 0x5a5a << 40
	addressGap   = 1 << 12
)

func addressOf(variable int) value { return firstAddress + value(variable)*addressGap }

// variableAt reports whether v is the address of one of n variables, and of which.
func variableAt(v value, n int) (int, bool) {
	offset := uint64(v - firstAddress)
	return int(offset / addressGap), offset%addressGap == 0 && offset/addressGap < uint64(n)
}

func (t *Test) format(v value) string {
	if i, ok := variableAt(v, len(t.variables)); ok {
		return t.variables[i].name
	}
	return strconv.FormatInt(int64(v), 10)
}

type variable struct {
	name    string
	initial value
}

// A program is one thread's code.
type program struct {
	locals []variable
	body   statement
}

// A location is a thread's local variable, or a shared one.
type location struct {
	thread int // or shared
	index  int
}

const shared = -1

func (t *Test) nameOf(l location) string {
	if l.thread == shared {
		return t.variables[l.index].name
	}
	return fmt.Sprintf("%d:%s", l.thread, t.threads[l.thread].locals[l.index].name)
}
