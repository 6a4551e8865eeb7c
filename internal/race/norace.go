//go:build !race

package race

const Enabled = false

func Disable()          {}
func Enable()           {}
func Release[T any](*T) {}
func Acquire[T any](*T) {}

func Locking[T any](*T) (end func())        { return Enable }
func Unlocking[T any](*T) (end func())      { return Enable }
func Trying[T any](*T, *bool) (end func())  { return Enable }
func Writing[T any](*T, *bool) (end func()) { return Enable }
func Readers[T any](*T) *byte               { return nil }
func Write[T any](*T)                       {}
