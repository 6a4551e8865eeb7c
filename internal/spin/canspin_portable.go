//go:build !gc || purego

package spin

func schedulerAllows() bool { return Possible() }
