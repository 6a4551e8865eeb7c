package shm

import (
	"fmt"
	"io/fs"
	"strings"

	"github.com/kernsync/kernsync/kfifo/shm/internal/sleep"
)

// Create makes an empty queue with a ring of size bytes, rounded up to a power of
// two. The size is from 64 bytes to 1 GiB, or the error is [ErrSize]. A record
// takes 8 bytes more than its length, rounded up to a multiple of 8, and may take
// half the ring.
//
// The name is as for shm_open: an optional slash, then 1 to 255 bytes with no
// other. Any other gives [fs.ErrInvalid], and one that is in use [fs.ErrExist].
// The file has mode 0600. Its memory is reserved at once, and it gets its name only
// when it is complete. Anyone may call Create, and it waits for no peer.
func Create(name string, size int) error {
	return onPath("create", name, func(path string) error { return createFile(path, size) })
}

// Remove frees a queue's name. Handles that are open go on working, and the memory
// is freed when the last has closed. But no peer can come any more, so a call that
// would wait for one that never came returns an error that wraps [fs.ErrNotExist].
// So does Remove, for a name that is not there. Anyone may call it, and it does not
// wait.
func Remove(name string) error { return onPath("remove", name, removeFile) }

const (
	directory    = "/dev/shm" // where shm_open keeps its names
	maxNameBytes = 255
)

// onPath calls f with the file that a name stands for.
func onPath(op, name string, f func(path string) error) (err error) {
	switch base := strings.TrimPrefix(name, "/"); {
	case base == "":
		err = fmt.Errorf("%w: the name is empty", fs.ErrInvalid)
	case len(base) > maxNameBytes:
		err = fmt.Errorf("%w: the name is longer than %d bytes", fs.ErrInvalid, maxNameBytes)
	case base == "." || base == ".." || strings.ContainsAny(base, "/\x00"):
		err = fmt.Errorf("%w: the name contains a path or a NUL", fs.ErrInvalid)
	default:
		err = f(directory + "/" + base)
	}
	if err != nil {
		return &fs.PathError{Op: "shm: " + op, Path: name, Err: err}
	}
	return nil
}

// A segment is one opening of a queue.
type segment struct {
	file
	header *header
	data   []byte
	inode  uint64
	lines  *[2]sleep.Line // by role; the same for every opening in this process
}

// A file is what a handle needs of the kernel. The checker's tests bring their own.
// No method waits.
type file interface {
	tryLock(l lock, shared bool) (bool, error)
	unlock(lock) error
	// heldByOthers takes no lock, not even for a moment, which would give a
	// successor a false ErrBusy.
	heldByOthers(lock) (bool, error)
	// removed reports whether the file has lost its last name.
	removed() (bool, error)

	// unmapRingExcept leaves only a private copy of part, at the same address. If it
	// fails, part is still mapped.
	unmapRingExcept(part []byte) error
	// unmapRing unmaps the ring, or what is left of it.
	unmapRing() error
	// close releases everything else.
	close() error
}
