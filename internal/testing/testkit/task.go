package testkit

import "time"

// TB is the part of [testing.TB] that a property test's T has too.
type TB interface {
	Helper()
	Errorf(format string, args ...any)
	Fatalf(format string, args ...any)
}

// timeout only turns a hang into a failure, so it allows for an emulator on a
// busy machine.
var timeout = 30 * time.Second

// A Task is a function running in a goroutine of its own.
type Task struct{ done chan struct{} }

// Go starts f.
func Go(f func()) Task {
	task := Task{make(chan struct{})}
	go func() {
		defer close(task.done)
		f()
	}()
	return task
}

// Done reports whether the function has ended.
func (task Task) Done() bool {
	select {
	case <-task.done:
		return true
	default:
		return false
	}
}

// Wait waits for the tasks, and ends the test if they hang.
func Wait(t TB, tasks ...Task) {
	t.Helper()
	expired := time.NewTimer(timeout)
	defer expired.Stop()
	for _, task := range tasks {
		select {
		case <-task.done:
		case <-expired.C:
			t.Fatalf("still running after %v:\n%.8000s", timeout, stacks())
		}
	}
}

// Run runs the functions concurrently, and ends the test if they hang.
func Run(t TB, fs ...func()) {
	t.Helper()
	tasks := make([]Task, len(fs))
	for i, f := range fs {
		tasks[i] = Go(f)
	}
	Wait(t, tasks...)
}

// Copies returns n times f, for Run.
func Copies(n int, f func()) []func() {
	fs := make([]func(), n)
	for i := range fs {
		fs[i] = f
	}
	return fs
}
