package shm

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

var errNotRegular = fmt.Errorf("%w: a symbolic link, or not a regular file", fs.ErrInvalid)

// A mappedFile maps the header on its own as well, so that unmapRingExcept cannot take
// it along where a page is larger than it.
type mappedFile struct {
	fd            int
	id            fileID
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

	head, err := mapPages(fd, headerBytes, unix.MAP_SHARED)
	if err != nil {
		return segment{}, err
	}
	whole, err := mapPages(fd, int(stat.Size), unix.MAP_SHARED)
	if err != nil {
		unmap(head)
		return segment{}, err
	}
	f := &mappedFile{fd, fileID{uint64(stat.Dev), stat.Ino}, head, whole}
	return segment{f, (*header)(addressOf(head)), whole[headerBytes:], stat.Ino, holdLines(f.id)}, nil
}

// mapPages does without unix.Mmap, whose mappings can be unmapped only whole.
func mapPages(fd, length, flags int) ([]byte, error) {
	p, err := unix.MmapPtr(fd, 0, nil, uintptr(length), unix.PROT_READ|unix.PROT_WRITE, flags)
	if err != nil {
		return nil, os.NewSyscallError("mmap", err)
	}
	return unsafe.Slice((*byte)(p), length), nil
}

func unmap(pages []byte) error {
	if len(pages) == 0 {
		return nil
	}
	return os.NewSyscallError("munmap", unix.MunmapPtr(addressOf(pages), uintptr(len(pages))))
}

func addressOf(b []byte) unsafe.Pointer { return unsafe.Pointer(unsafe.SliceData(b)) }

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

func (f *mappedFile) removed() (bool, error) {
	var stat unix.Stat_t
	err := unix.Fstat(f.fd, &stat)
	return err == nil && stat.Nlink == 0, os.NewSyscallError("fstat", err)
}

func (f *mappedFile) unmapRingExcept(part []byte) error {
	if len(part) == 0 {
		return f.unmapRing()
	}
	page, whole := os.Getpagesize(), f.whole
	start := int(uintptr(addressOf(part)) - uintptr(addressOf(whole)))
	first, end := start&^(page-1), min((start+len(part)+page-1)&^(page-1), len(whole))
	kept := whole[first:end]

	// Anonymous pages, since even a private mapping of the file would keep all its memory.
	// They are filled elsewhere and moved in one step, as part may be read meanwhile.
	private, err := mapPages(-1, len(kept), unix.MAP_PRIVATE|unix.MAP_ANONYMOUS)
	if err != nil {
		return err
	}
	copy(private[start-first:], part)
	length := uintptr(len(kept))
	if _, err := unix.MremapPtr(addressOf(private), length, addressOf(kept), length, unix.MREMAP_MAYMOVE|unix.MREMAP_FIXED); err != nil {
		return errors.Join(os.NewSyscallError("mremap", err), unmap(private))
	}
	f.whole = kept
	return errors.Join(unmap(whole[:first]), unmap(whole[end:]))
}

func (f *mappedFile) unmapRing() error {
	whole := f.whole
	f.whole = nil
	return unmap(whole)
}

func (f *mappedFile) close() error {
	releaseLines(f.id) // while the inode's number is still ours
	return errors.Join(unmap(f.header), os.NewSyscallError("close", unix.Close(f.fd)))
}
