//go:build kernsync_model

package build

// Name is the build of package arch in use.
const Name = "model"

// Native reports whether fences are the instructions that the kernel uses.
const Native = false
