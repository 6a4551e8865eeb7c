// Package errs holds the error values that several packages export, so that
// errors.Is gives one answer whichever package a caller names.
package errs

import "errors"

var (
	ErrSize     = errors.New("kernsync: invalid size")
	ErrFull     = errors.New("kernsync: queue is full")
	ErrEmpty    = errors.New("kernsync: queue is empty")
	ErrTooLarge = errors.New("kernsync: record is too large")
	ErrClosed   = errors.New("kernsync: queue is closed")
)
