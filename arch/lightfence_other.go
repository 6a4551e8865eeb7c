//go:build (!amd64 || !gc || purego || race) && !kernsync_model

package arch

func lightFence() { SmpMb() }
