package report

import (
	"slices"

	"github.com/kernsync/kernsync/bench/internal/harness"
)

// HeadlineRows are the empty loops that sum up each package.
var HeadlineRows = []string{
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

func IsHeadline(r harness.Row) bool { return slices.Contains(HeadlineRows, r.Name) }
