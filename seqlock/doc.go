// Package seqlock provides sequence locks: readers take no lock, and try again
// if a writer got in their way.
//
//	count     0 | 1 (writing) | 2
//	reader A  [--]                      keeps what it read
//	reader B       [--------]           retries
//	reader C                    [--]    keeps what it read
//
// They suit small values that are read far more often than written. Readers
// scale with the number of cores and never lock a writer out, but constant writing
// can starve them. For a large value, or if a write may allocate, an
// [sync/atomic.Pointer] to an immutable copy is simpler and as fast.
//
//	Value   any Go value; start here
//	Latch   the same in two copies, so that readers never wait for a writer
//	Lock    a bare count and a writers' lock, around data of your own
//	Count   a bare count, for writers that already exclude each other
//
// Value and Latch allocate for each write under -race or -tags purego, and on
// architectures other than amd64 and arm64. Elsewhere they never allocate for a
// write, and a read of a type with pointers, such as a string or a time.Time, holds
// off preemption while it copies, which takes some nanoseconds more.
//
// Under a Lock or Count, keep the data in package arch's cells and use ReadOnce
// and WriteOnce. A plain copy of a struct or array that races with a writer can
// hide a pointer from the collector, and so crash the program. Until ReadRetry has
// reported false, a reader may hold any mixture of old and new values, and must
// not act on them.
//
// # Differences from Linux
//
//	seqcount_t, seqlock_t, seqcount_latch_t      Count, Lock, Latch
//	read_seqbegin, read_seqretry                 ReadBegin, ReadRetry
//	write_seqcount_begin, _end, _invalidate      WriteBegin, WriteEnd, Invalidate
//	write_seqlock, write_sequnlock               WriteLock, WriteUnlock
//	read_seqlock_excl, read_sequnlock_excl       ReadLockExcl, ReadUnlockExcl
//
// The count has 64 bits, so it never comes round to fool a stalled reader. A
// writer can be descheduled, so a reader that finds a write in progress spins
// briefly and then sleeps until it ends. Unbalanced writes panic.
package seqlock
