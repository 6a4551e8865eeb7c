package shm

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/kernsync/kernsync/internal/testing/testkit"
)

func TestCreate(t *testing.T) {
	for how, create := range map[string]func(string, uint32) error{"unnamed": createUnnamed, "draft": createUnderDraftName} {
		t.Run(how, func(t *testing.T) {
			defer unix.Umask(unix.Umask(0o277))
			const capacity = 1 << 20
			name := newName(t)
			is(t, create(pathOf(name), capacity), nil)
			is(t, create(pathOf(name), capacity), fs.ErrExist)
			var stat unix.Stat_t
			is(t, unix.Stat(pathOf(name), &stat), nil)
			if stat.Mode&0o7777 != 0o600 || stat.Nlink != 1 || stat.Blocks*512 < ringAt+capacity {
				t.Errorf("mode %o, %d names, %d bytes reserved", stat.Mode, stat.Nlink, stat.Blocks*512)
			}
			writerOf(t, name, false)
		})
	}
}

func TestCreateWithoutTheMemoryLeavesNoName(t *testing.T) {
	name := newName(t)
	c := startChild(t, "create-over-limit", name, false)
	is(t, c.Wait(), nil)
	is(t, errOf(os.Lstat(pathOf(name))), fs.ErrNotExist)
}

func TestSizes(t *testing.T) {
	for _, size := range []int{-1, 0, 63, 1<<30 + 1} {
		is(t, Create(newName(t), size), ErrSize)
	}
	for size, want := range map[int]int{64: 24, 65: 56, 4096: 2040} {
		name := newQueue(t, size)
		if w, r := writerOf(t, name, false).MaxRecord(), readerOf(t, name, false).MaxRecord(); w != want || r != want {
			t.Errorf("size %d: MaxRecord is %d and %d, want %d", size, w, r, want)
		}
	}
}

func TestNameFromCreateToRemove(t *testing.T) {
	name := newName(t)
	is(t, errOf(OpenReader(name)), fs.ErrNotExist)
	is(t, Create("/"+name, 64), nil)
	is(t, Create(name, 64), fs.ErrExist)
	w, r := writerOf(t, name, false), readerOf(t, "/"+name, false)
	is(t, Remove(name), nil)
	is(t, Remove(name), fs.ErrNotExist)
	send(t, w, "still open")
	expect(t, r, "still open")

	longest := name + strings.Repeat("x", 255-len(name))
	is(t, Create("/"+longest, 64), nil)
	is(t, Remove(longest), nil)
}

func TestBadNamesAreRefused(t *testing.T) {
	own := newName(t)
	for _, name := range []string{"", "/", ".", "..", "//" + own, own + "/", "../shm/" + own, own + "\x00", own + strings.Repeat("x", 256-len(own))} {
		for _, err := range []error{Create(name, 64), errOf(OpenWriter(name)), errOf(OpenSharedReader(name)), Remove(name)} {
			if !errors.Is(err, fs.ErrInvalid) {
				t.Errorf("name %q: got %v, want ErrInvalid", name, err)
			}
		}
	}
}

func TestOnlyRegularFilesAreOpened(t *testing.T) {
	target := pathOf(newQueue(t, 64))
	for kind, plant := range map[string]func(path string) error{
		"link":          func(path string) error { return os.Symlink(target, path) },
		"dangling link": func(path string) error { return os.Symlink(filepath.Join(t.TempDir(), "absent"), path) },
		"FIFO":          func(path string) error { return unix.Mkfifo(path, 0o600) },
		"directory":     func(path string) error { return os.Mkdir(path, 0o700) },
	} {
		t.Run(kind, func(t *testing.T) {
			name := newName(t)
			is(t, plant(pathOf(name)), nil)
			is(t, errOf(OpenReader(name)), fs.ErrInvalid)
			is(t, Remove(name), fs.ErrInvalid)
			is(t, Create(name, 64), fs.ErrExist)
		})
	}
}

func TestOpenerNeverSeesAHalfMadeQueue(t *testing.T) {
	for range testkit.Scale(100) {
		name := newName(t)
		var created atomic.Int32
		create := func() {
			if err := Create(name, 1<<16); err == nil {
				created.Add(1)
			} else if !errors.Is(err, fs.ErrExist) {
				t.Error(err)
			}
		}
		testkit.Run(t, func() {
			r, err := OpenReader(name)
			for ; errors.Is(err, fs.ErrNotExist); r, err = OpenReader(name) {
				runtime.Gosched()
			}
			if err != nil {
				t.Error(err)
				return
			}
			r.Close()
		}, create, create)
		if n := created.Load(); n != 1 {
			t.Fatalf("%d of two Creates succeeded", n)
		}
		is(t, Remove(name), nil)
	}
}

func TestOpeningAndClosingLeaksNothing(t *testing.T) {
	name, broken := newQueue(t, 4096), newQueue(t, 4096)
	poke(t, broken, writerIndexAt, 1)
	send(t, writerOf(t, name, false), "peeked")
	type usage struct{ descriptors, mappings int }
	measure := func() usage {
		descriptors, err := os.ReadDir("/proc/self/fd")
		is(t, err, nil)
		maps, err := os.ReadFile("/proc/self/maps")
		is(t, err, nil)
		return usage{len(descriptors), strings.Count(string(maps), directory)}
	}
	before, goroutines := measure(), runtime.NumGoroutine()
	for i := range testkit.Scale(10000) {
		r, err := openReader(name, i%2 == 0)
		is(t, err, nil)
		switch i % 5 {
		case 0:
			is(t, errOf(r.TryPeek()), nil)
		case 1:
			is(t, errOf(OpenReader(name)), ErrBusy)
		case 2:
			is(t, errOf(OpenReader(broken)), ErrCorrupt)
		}
		is(t, r.Close(), nil)
		if i%5 == 0 {
			is(t, r.Commit(), ErrClosed)
		}
	}
	if after := measure(); after != before || runtime.NumGoroutine() > goroutines {
		t.Errorf("%+v and %d goroutines became %+v and %d", before, goroutines, after, runtime.NumGoroutine())
	}
}

func TestNoWaitForAPeerThatCannotCome(t *testing.T) {
	for how, lose := range map[string]func(t *testing.T, name string) error{
		"removed":  func(_ *testing.T, name string) error { return Remove(name) },
		"replaced": func(t *testing.T, name string) error { return os.Rename(pathOf(newQueue(t, 64)), pathOf(name)) },
	} {
		t.Run(how, func(t *testing.T) {
			shared := how == "replaced"
			empty, full := newQueue(t, 64), newQueue(t, 64)
			r, w := readerOf(t, empty, shared), writerOf(t, full, shared)
			fill(w)
			recv := blocked(t, empty, readerBellAt, receiving(patient(t), r))
			send := blocked(t, full, writerBellAt, func() error { return w.Send(patient(t), nil) })
			is(t, errors.Join(lose(t, empty), lose(t, full)), nil)
			is(t, recv(), fs.ErrNotExist)
			is(t, send(), fs.ErrNotExist)
			is(t, errOf(r.TryPeek()), fs.ErrNotExist)
			is(t, w.TrySend(nil), fs.ErrNotExist)
		})
	}
}

func TestRemovalChangesNothingElse(t *testing.T) {
	name := newQueue(t, 64)
	lone := writerOf(t, name, false)
	is(t, Remove(name), nil)
	send(t, lone, "there is room")

	name = newQueue(t, 64)
	w, r := writerOf(t, name, false), readerOf(t, name, false)
	is(t, Remove(name), nil)
	is(t, errOf(r.TryPeek()), ErrEmpty)
	send(t, w, "queued")
	w.Close()
	expect(t, r, "queued")
	is(t, errOf(r.TryPeek()), ErrClosed)
}

// stillHolds has the kernel read b, which may be unmapped, or mapped anew by the runtime.
func stillHolds(t *testing.T, b []byte, want string) bool {
	path := filepath.Join(t.TempDir(), "copy")
	os.WriteFile(path, b, 0o600)
	got, err := os.ReadFile(path)
	is(t, err, nil)
	return string(got) == want
}

func TestCloseKeepsOnlyThePeekedRecord(t *testing.T) {
	page := os.Getpagesize()
	for _, tc := range []struct{ before, length int }{{0, 0}, {0, 1}, {3*page - 20, 2 * page}, {7*page - 8, 1}} {
		name, record := newQueue(t, 16*page), strings.Repeat("r", tc.length)
		w, r := writerOf(t, name, false), readerOf(t, name, false)
		send(t, w, strings.Repeat("-", tc.before), record)
		expect(t, r, strings.Repeat("-", tc.before))
		peeked, err := r.TryPeek()
		is(t, errors.Join(err, w.Close(), r.Close()), nil)
		if kept := len(r.h.segment.file.(*mappedFile).whole); kept >= tc.length+2*page {
			t.Errorf("%+v: %d bytes are kept", tc, kept)
		}
		var stat unix.Stat_t
		is(t, unix.Stat(pathOf(name), &stat), nil)
		maps, err := os.ReadFile("/proc/self/maps")
		is(t, err, nil)
		if regexp.MustCompile(fmt.Sprintf(` %d +%s/`, stat.Ino, directory)).Match(maps) {
			t.Errorf("%+v: the file is still mapped", tc)
		}
		if !stillHolds(t, peeked, record) {
			t.Errorf("%+v: the peeked record changed", tc)
		}
		is(t, r.Commit(), ErrClosed)
		if tc.length > 0 && stillHolds(t, peeked, record) {
			t.Errorf("%+v: Commit left the record mapped", tc)
		}
	}
}
