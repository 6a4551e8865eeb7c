//go:build !kernsync_lockdep

package lockcheck

import "sync"

const Enabled = false

type (
	State struct{}
	Hold  struct{}
)

func Wait(*State, Mode) *Hold                       { return nil }
func (*Hold) Granted()                              {}
func Check(*State, Mode)                            {}
func Enter(*State, Mode)                            {}
func Tried(*State, Mode, *bool)                     {}
func Release(*State, Mode)                          {}
func SetClass(sync.Locker, string)                  {}
func Nest(sync.Locker)                              {}
func AssertHeld(sync.Locker)                        {}
func OnReport(func(Report)) (previous func(Report)) { return nil }
