// Package errs holds the error values that several packages export, so that
// errors.Is gives one answer whichever package a caller names.
package errs

import "errors"

var (
	Size     = errors.New("kernsync: invalid size")
	Full     = errors.New("kernsync: queue is full")
	Empty    = errors.New("kernsync: queue is empty")
	TooLarge = errors.New("kernsync: record is too large")
	Closed   = errors.New("kernsync: queue is closed")
)
