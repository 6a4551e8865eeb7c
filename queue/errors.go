package queue

import "github.com/kernsync/kernsync/internal/errs"

// Test for these with [errors.Is]. They are the same values in every package of this module.
var (
	ErrSize   = errs.ErrSize   // a constructor was given a size outside its limits
	ErrFull   = errs.ErrFull   // there is no room now
	ErrEmpty  = errs.ErrEmpty  // there is nothing to take now
	ErrClosed = errs.ErrClosed // the queue is closed and, for a receiver, drained
)

const notMade = "queue: queue was not made by its constructor"
