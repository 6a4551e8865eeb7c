// Package proc gives data to each P, the scheduler's stand-in for a CPU. A
// goroutine that is pinned cannot be preempted, so it can update its P's data
// without a locked instruction.
package proc
