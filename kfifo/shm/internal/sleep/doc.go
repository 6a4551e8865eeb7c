// Package sleep is how a call of package shm waits for another process.
//
// A call sleeps on a [Bell], which is a futex in the segment. The format says that a
// ring wakes every sleeper, and a futex blocks a thread, so two things keep the cost
// of many sleepers down, both within one process:
//
//   - Calls that wait for the same thing stand in a [Line], and only its front sleeps
//     on the bell.
//   - Beyond the first few, sleepers on bells form groups, in which one thread waits
//     for all.
//
// Whoever has no thread of its own sleeps on a [Parker].
//
// All of it works across testing/synctest bubbles, since it starts no goroutine and no
// timer, and makes no channel in one. It shows the race detector no order between
// sleepers: its locks are hidden, and so is what they guard, by go:norace.
package sleep
