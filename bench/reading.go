package main

import (
	"fmt"
	"sync"

	"github.com/puzpuzpuz/xsync/v4"
)

const (
	syncRWMutex  = "sync.RWMutex"
	xsyncRBMutex = "xsync.RBMutex"
)

// A snapshot is the 32 bytes that read-side rows read.
type snapshot struct{ a, b, c, d uint64 }

var published = snapshot{1, 1 << 8, 1 << 16, 1 << 24}

// checksum uses every word, so that the compiler can drop no load.
func (s snapshot) checksum() uint64 { return s.a + s.b + s.c + s.d }

// readRow sets a way to read a snapshot against the reader-writer locks.
func readRow(name string, ours contender, goals ...goal) row {
	return row{
		name:  name,
		work:  "a read of 32 bytes, on both cores, with no writer",
		ours:  []contender{ours},
		peers: []contender{{syncRWMutex, rwMutexReads}, {xsyncRBMutex, rbMutexReads}},
		goals: goals,
	}
}

// runReaders runs loop on both cores. The loop reads the published snapshot
// over and over, adding up the checksums.
func runReaders(t *trial, loop func() (reads int, checksums uint64)) error {
	var checksums [defaultProcs]uint64
	var workers []worker
	for i := range checksums {
		workers = append(workers, func() (reads int) {
			reads, checksums[i] = loop()
			return reads
		})
	}
	for i, reads := range t.run(workers...) {
		if want := uint64(reads) * published.checksum(); checksums[i] != want {
			return fmt.Errorf("%d reads gave checksum %#x, want %#x", reads, checksums[i], want)
		}
	}
	return nil
}

func newPublished() *snapshot {
	data := isolated[snapshot]()
	*data = published
	return data
}

func rwMutexReads(t *trial) error {
	mu, data := isolated[sync.RWMutex](), newPublished()
	return runReaders(t, func() (reads int, checksums uint64) {
		for ; t.wants(reads); reads += stride {
			for range stride {
				mu.RLock()
				checksums += data.checksum()
				mu.RUnlock()
			}
		}
		return reads, checksums
	})
}

func rbMutexReads(t *trial) error {
	mu, data := xsync.NewRBMutex(), newPublished()
	return runReaders(t, func() (reads int, checksums uint64) {
		for ; t.wants(reads); reads += stride {
			for range stride {
				token := mu.RLock()
				checksums += data.checksum()
				mu.RUnlock(token)
			}
		}
		return reads, checksums
	})
}
