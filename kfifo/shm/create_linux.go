package shm

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

const fileMode = 0o600

func createFile(path string, size int) error {
	capacity, err := capacityFor(size)
	if err != nil {
		return err
	}
	// The link decides. This only avoids reserving memory, or failing to, in vain.
	if unix.Lstat(path, new(unix.Stat_t)) == nil {
		return unix.EEXIST
	}
	err = createUnnamed(path, capacity)
	if errors.Is(err, errors.ErrUnsupported) || errors.Is(err, fs.ErrNotExist) {
		return createUnderDraftName(path, capacity) // no O_TMPFILE, or no /proc
	}
	return err
}

// createUnnamed leaves nothing behind if the process dies halfway.
func createUnnamed(path string, capacity uint32) error {
	fd, err := unix.Open(directory, unix.O_TMPFILE|unix.O_RDWR|unix.O_CLOEXEC, fileMode)
	if err != nil {
		return err
	}
	defer unix.Close(fd)
	if err := initialize(fd, capacity); err != nil {
		return err
	}
	return unix.Linkat(unix.AT_FDCWD, fmt.Sprint("/proc/self/fd/", fd), unix.AT_FDCWD, path, unix.AT_SYMLINK_FOLLOW)
}

func createUnderDraftName(path string, capacity uint32) error {
	draft := directory + "/.kernsync-draft-" + rand.Text()
	fd, err := unix.Open(draft, unix.O_CREAT|unix.O_EXCL|unix.O_RDWR|unix.O_CLOEXEC, fileMode)
	if err != nil {
		return err
	}
	defer unix.Close(fd)
	defer unix.Unlink(draft)
	if err := initialize(fd, capacity); err != nil {
		return err
	}
	return unix.Link(draft, path)
}

func initialize(fd int, capacity uint32) error {
	if err := unix.Fchmod(fd, fileMode); err != nil { // whatever the umask
		return os.NewSyscallError("fchmod", err)
	}
	// In pieces, because a signal can undo a whole call, and a profiler sends a hundred a second.
	const piece = 1 << 20
	for at, total := int64(0), headerBytes+int64(capacity); at < total; at += piece {
		if err := uninterrupted(func() error { return unix.Fallocate(fd, 0, at, min(piece, total-at)) }); err != nil {
			return fmt.Errorf("reserving %d bytes: %w", total, err)
		}
	}
	_, err := unix.Pwrite(fd, bytesOf(newHeader(capacity)), 0)
	return os.NewSyscallError("pwrite", err)
}

func removeFile(path string) error {
	var stat unix.Stat_t
	if err := unix.Lstat(path, &stat); err != nil {
		return err
	}
	if stat.Mode&unix.S_IFMT != unix.S_IFREG {
		return errNotRegular
	}
	return unix.Unlink(path)
}

func uninterrupted(call func() error) error {
	for {
		if err := call(); err != unix.EINTR {
			return err
		}
	}
}

func bytesOf[T header | identity](p *T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(p)), unsafe.Sizeof(*p))
}
