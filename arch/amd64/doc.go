// Package amd64 holds the barriers and unordered accesses of one architecture, in
// assembly, with the instructions that the Linux kernel uses. Packages amd64
// and arm64 export the same names. This one is empty on other architectures
// and under the purego tag.
//
// Use package arch instead: it is portable, and it inlines what it can. These
// routines are for reading, and for litmus tests, which need accesses with no
// ordering at all. Anyone may call them and none waits. The race detector sees
// none of them.
//
// No routine stores a pointer, since that would skip the collector's write
// barrier, and none loops, since assembly cannot be preempted.
package amd64
