// Package errs holds the error values that several packages export, so that
// errors.Is gives one answer whichever package a caller names.
package errs

import (
	"cmp"
	"context"
	"errors"
)

var (
	ErrSize     = errors.New("kernsync: invalid size")
	ErrFull     = errors.New("kernsync: queue is full")
	ErrEmpty    = errors.New("kernsync: queue is empty")
	ErrTooLarge = errors.New("kernsync: record is too large")
	ErrClosed   = errors.New("kernsync: queue is closed")
)

// OfDone returns the error of a context that is done. It is never nil, even for a wrapper that
// overrides only Done, since callers take nil for success.
func OfDone(ctx context.Context) error { return cmp.Or(ctx.Err(), context.Canceled) }
