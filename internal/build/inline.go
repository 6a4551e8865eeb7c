//go:build amd64 && gc && !purego && !race && !kernsync_model && !go1.28 && !kernsync_asmstore

package build

// Name is the build of package arch in use.
const Name = "amd64-inline"

// Native reports whether fences are the instructions that the kernel uses.
const Native = true
