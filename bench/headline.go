package main

import "slices"

// headlineRows are the empty loops that sum up each package.
var headlineRows = []string{
	"kfifo/single",
	"kfifo/chan",
	"kfifo/pipe-136",
	"queue/mpmc-4",
	"queue/mpmc-try-4",
	"spinlock/contended-8",
	"seqlock/value",
	"rcu/read-lock",
	"rcu/reader",
	"rcu/map-1k",
	"shm/136",
}

func (r row) isHeadline() bool { return slices.Contains(headlineRows, r.name) }
