// Package modeltest holds model tests that several primitives share.
package modeltest
