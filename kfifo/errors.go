package kfifo

import "github.com/kernsync/kernsync/internal/errs"

// Test for these with [errors.Is]. They are the same values in every package of
// this module.
var (
	ErrSize     = errs.ErrSize     // a constructor was given a size outside its limits
	ErrFull     = errs.ErrFull     // there is no room now
	ErrEmpty    = errs.ErrEmpty    // there is nothing to take now
	ErrTooLarge = errs.ErrTooLarge // the record could never fit
	ErrClosed   = errs.ErrClosed   // the Chan is closed and, for a receiver, drained
)
