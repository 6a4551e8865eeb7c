package shm

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/kernsync/kernsync/arch"
)

var errNotRegular = fmt.Errorf("%w: a symbolic link, or not a regular file", fs.ErrInvalid)

// A mappedFile maps the header on its own as well, so that detach cannot take it
// along where a page is larger than it.
type mappedFile struct {
	fd            int
	header, whole []byte
}

func openSegment(path string) (segment, error) {
	// O_NONBLOCK, as the name could be anything, such as a FIFO.
	fd, err := unix.Open(path, unix.O_RDWR|unix.O_NOFOLLOW|unix.O_NONBLOCK|unix.O_NOCTTY|unix.O_CLOEXEC, 0)
	if err == unix.ELOOP || err == unix.EISDIR {
		err = errNotRegular
	}
	if err != nil {
		return segment{}, err
	}
	s, err := mapSegment(fd)
	if err != nil {
		unix.Close(fd)
	}
	return s, err
}

func mapSegment(fd int) (segment, error) {
	var stat unix.Stat_t
	switch err := unix.Fstat(fd, &stat); {
	case err != nil:
		return segment{}, os.NewSyscallError("fstat", err)
	case stat.Mode&unix.S_IFMT != unix.S_IFREG:
		return segment{}, errNotRegular
	case stat.Size < headerBytes:
		return segment{}, corrupt("file has %d bytes, too few for the header", stat.Size)
	}
	var id identity
	if _, err := unix.Pread(fd, bytesOf(&id), 0); err != nil {
		return segment{}, os.NewSyscallError("pread", err)
	}
	if err := id.check(stat.Size); err != nil {
		return segment{}, err
	}

	const readWrite = unix.PROT_READ | unix.PROT_WRITE
	head, err := unix.Mmap(fd, 0, headerBytes, readWrite, unix.MAP_SHARED)
	if err != nil {
		return segment{}, os.NewSyscallError("mmap", err)
	}
	whole, err := unix.Mmap(fd, 0, int(stat.Size), readWrite, unix.MAP_SHARED)
	if err != nil {
		unix.Munmap(head)
		return segment{}, os.NewSyscallError("mmap", err)
	}
	return segment{&mappedFile{fd, head, whole}, (*header)(unsafe.Pointer(&head[0])), whole[headerBytes:], stat.Ino}, nil
}

// control returns the kind of lock that the kernel answers with. The locks belong
// to the open file and not to the process, so handles in one process exclude each
// other too.
func (f *mappedFile) control(command int, kind int16, l lock) (int16, error) {
	request := unix.Flock_t{Type: kind, Start: int64(l), Len: 1}
	err := uninterrupted(func() error { return unix.FcntlFlock(uintptr(f.fd), command, &request) })
	return request.Type, err
}

func (f *mappedFile) tryLock(l lock, shared bool) (bool, error) {
	kind := int16(unix.F_WRLCK)
	if shared {
		kind = unix.F_RDLCK
	}
	_, err := f.control(unix.F_OFD_SETLK, kind, l)
	if err == unix.EAGAIN || err == unix.EACCES {
		return false, nil
	}
	return err == nil, os.NewSyscallError("fcntl", err)
}

func (f *mappedFile) unlock(l lock) error {
	_, err := f.control(unix.F_OFD_SETLK, unix.F_UNLCK, l)
	return os.NewSyscallError("fcntl", err)
}

func (f *mappedFile) heldByOthers(l lock) (bool, error) {
	kind, err := f.control(unix.F_OFD_GETLK, unix.F_WRLCK, l)
	return kind != unix.F_UNLCK, os.NewSyscallError("fcntl", err)
}

func (f *mappedFile) detach(part []byte) error {
	if len(part) == 0 {
		return nil
	}
	page := os.Getpagesize()
	start := int(uintptr(unsafe.Pointer(&part[0])) - uintptr(unsafe.Pointer(&f.whole[0])))
	first, end := start&^(page-1), start+len(part)
	_, err := unix.MmapPtr(f.fd, int64(first), unsafe.Pointer(&f.whole[first]), uintptr(end-first),
		unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_FIXED)
	if err != nil {
		return os.NewSyscallError("mmap", err)
	}
	for offset := first; offset < end; offset += page {
		(*arch.Uint32)(unsafe.Pointer(&f.whole[offset])).Add(0) // a private page is copied when first written
	}
	return nil
}

func (f *mappedFile) close() error {
	return errors.Join(os.NewSyscallError("munmap", unix.Munmap(f.header)), os.NewSyscallError("close", unix.Close(f.fd)))
}

func (f *mappedFile) unmapRing() error { return os.NewSyscallError("munmap", unix.Munmap(f.whole)) }
