// Package shm is a queue of variable-length records between processes on one
// host, which either of them can leave at any moment, even by kill -9, without
// damaging it or leaving the other hanging. While data flows between exclusive
// handles, and neither sleeps, it makes no system call. It needs Linux 3.15;
// elsewhere [Create], [Remove] and the openers return [errors.ErrUnsupported].
//
// Prefer a Unix socket unless its cost shows in a profile: a socket needs no
// cleaning up, isolates the processes, and does not block a thread to wait.
//
// The queue is a file of POSIX shared memory that holds everything, so records
// outlive both sides, until [Remove] or a reboot. docs/shm-format.md specifies it
// for programs in other languages.
//
//	header                      ring
//	+--------+--------+--------+--------+------+--------+--------+------+
//	| format | writer | reader | record | free | record | record | skip |
//	+--------+--------+--------+--------+------+--------+--------+------+
//	                                    ^      ^
//	                       writer's index      reader's index
//
// One store of an index adds or removes a whole record, so there is no moment at
// which a death leaves half of one. Roles are file locks, which the kernel drops
// with their holder; no lock lives in the mapping.
//
// # When the peer is not there
//
// The peer matters only to a call that finds the queue full or empty. So a reader
// first gets all that was sent, and a writer may fill a queue that nobody reads.
//
//	the other role         Send, Recv, Peek   TrySend, TryRecv, TryPeek
//	has never been held    wait               ErrFull, ErrEmpty
//	is held                wait               ErrFull, ErrEmpty
//	was closed             ErrClosed          ErrClosed
//	died with its holder   ErrPeerDied        ErrPeerDied
//
// A death is noticed within a second; exiting without Close counts as one. Neither
// error is final: once a successor has opened, the same handle carries on.
//
// Recv takes a record for good, so a reader that dies just after has lost it. Use
// Peek and Commit to have it delivered again.
//
// # Ordering
//
// Records arrive in the order in which they were sent. What precedes a Send is
// ordered before the Recv or Peek of its record, and what precedes a Close before
// the ErrClosed that it causes. Within one process the race detector sees both.
//
// # Trust
//
// Whatever the segment holds, a call gives a record that lies within it or
// [ErrCorrupt]. Payloads carry no checksum, and a peer that breaks the protocol can
// change a peeked one. One limit cannot be closed cheaply: if a process truncates
// the file while it is open, the next access ends this one with SIGBUS. Create gives
// the file mode 0600, so that takes the same user, or root. But anyone can make a
// file in /dev/shm and the openers do not check its owner, so do not ignore
// [io/fs.ErrExist] on a host that has other users.
//
// # Differences from the kernel's kfifo
//
//	kfifo_in on a record fifo    Writer.TrySend
//	kfifo_out                    Reader.TryRecv
//	kfifo_out_peek, kfifo_skip   Reader.TryPeek, Reader.Commit
//
// A record never wraps round the end of the ring, so the longest is just under
// half of it. One that is too long for the ring or for the reader's buffer is an
// error, and is never cut short.
package shm
