//go:build arm64 && gc && !purego && !race && !kernsync_model

package build

// Name is the build of package arch in use.
const Name = "arm64"

// Native reports whether fences are the instructions that the kernel uses.
const Native = true
