// Package shm is a queue of variable-length records between processes on one
// host, which either of them can leave at any moment, even by kill -9, without
// damaging it or leaving the other hanging. While data flows between exclusive
// handles, and neither sleeps, it makes no system call. It needs Linux 3.15;
// elsewhere [Create], [Remove] and the openers return [errors.ErrUnsupported].
//
// Prefer a Unix socket unless its cost shows in a profile: a socket needs no
// cleaning up, and isolates the processes.
//
// The queue is a file of POSIX shared memory that holds everything, so records
// outlive both sides, until [Remove] or a reboot. Under systemd they also go when
// the last session of the file's owner ends, unless that is root or another system
// user, or logind.conf says RemoveIPC=no. docs/shm-format.md specifies the file for
// programs in other languages.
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
//	the other role            Send, Recv, Peek   TrySend, TryRecv, TryPeek
//	has never been held       wait               ErrFull, ErrEmpty
//	  and the name has gone   fs.ErrNotExist     fs.ErrNotExist
//	is held                   wait               ErrFull, ErrEmpty
//	was closed                ErrClosed          ErrClosed
//	died with its holder      ErrPeerDied        ErrPeerDied
//
// A death is noticed within a second; exiting without Close counts as one. Neither
// that nor ErrClosed is final: once a successor has opened, the same handle carries
// on. A name that was removed or replaced is noticed as soon, and is final: close the
// handle, and open the name again. Test for it with [errors.Is].
//
// Recv takes a record for good, so a reader that dies just after has lost it. Use
// Peek and Commit to have it delivered again.
//
// # Waiting
//
// Of the shared holders that wait in one process, the first watches the queue and the
// rest sleep behind it, so a record wakes about two goroutines however many wait. It
// does wake one in each process that waits. A writer passes those that need more room
// than it does.
//
// Up to 64 waiting calls block a thread each. Beyond that, 127 share one, by
// futex_waitv. Where the kernel lacks it, as before Linux 5.16, up to 2,000 block a
// thread each, and the rest wake up to 10 ms late.
//
// To [testing/synctest] a waiting call is I/O: it is not durably blocked, so its
// bubble's clock stands still and a deadline there does not end it. Cancelling does.
// The times in this package's docs are real ones, in a bubble too.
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
