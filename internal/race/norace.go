//go:build !race

package race

const Enabled = false

func Disable()          {}
func Enable()           {}
func Release[T any](*T) {}
func Acquire[T any](*T) {}
