package queue

import "github.com/kernsync/kernsync/internal/errs"

// Test for these with [errors.Is]. They are the same values in every package of this module.
var (
	ErrSize   = errs.Size   // a constructor was given a size outside its limits
	ErrFull   = errs.Full   // there is no room now
	ErrEmpty  = errs.Empty  // there is nothing to take now
	ErrClosed = errs.Closed // the queue is closed and, for a receiver, drained
)

const notMade = "queue: queue was not made by its constructor"
