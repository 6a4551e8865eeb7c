//go:build !linux

package topology

import "errors"

func allowed() ([]int, error)       { return nil, errors.ErrUnsupported }
func BindThread(int, []int) bool    { return false }
func BindAll([]int)                 {}
func Threads() []int                { return nil }
func Current() (id int, known bool) { return 0, false }
func YieldThread()                  {}
