// Package kref provides the Linux kernel's reference count, for what the collector
// cannot release: a file, a mapping, a pooled buffer.
//
//	Init   Get   Put   Put
//	 1      2     1     0: release runs, once
//
// With package rcu it lets a reader keep an object beyond its read section: look
// the object up, and call GetUnlessZero. If an object has one owner, defer is
// simpler.
//
// # Differences from Linux
//
//	kref_init, kref_read            Init, Count
//	kref_get, kref_get_unless_zero  Get, GetUnlessZero
//	kref_put                        Put
//
// Misuse panics, where the kernel warns and leaks. The count has 64 bits, so it
// cannot overflow.
package kref
