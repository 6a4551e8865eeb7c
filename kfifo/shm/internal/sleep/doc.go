// Package sleep is how a call of package shm waits for another process.
package sleep
