//go:build (!(amd64 || arm64) || !gc || purego || race) && !kernsync_model

package build

// Name is the build of package arch in use.
const Name = "portable"

// Native reports whether fences are the instructions that the kernel uses.
const Native = false
