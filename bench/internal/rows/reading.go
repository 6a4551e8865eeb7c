package rows

import (
	"fmt"
	"sync"

	"github.com/puzpuzpuz/xsync/v4"

	"github.com/kernsync/kernsync/bench/internal/harness"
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
func readRow(name string, ours harness.Contender, goals ...harness.Goal) harness.Row {
	return harness.Row{
		Name:  name,
		Work:  "a read of 32 bytes, on both cores, with no writer",
		Ours:  []harness.Contender{ours},
		Peers: []harness.Contender{{Name: syncRWMutex, Run: rwMutexReads}, {Name: xsyncRBMutex, Run: rbMutexReads}},
		Goals: goals,
	}
}

// runReaders runs loop on both cores. The loop reads the published snapshot
// over and over, adding up the checksums.
func runReaders(t *harness.Trial, loop func() (reads int, checksums uint64)) error {
	var checksums [harness.DefaultProcs]uint64
	var workers []harness.Worker
	for i := range checksums {
		workers = append(workers, func() (reads int) {
			reads, checksums[i] = loop()
			return reads
		})
	}
	for i, reads := range t.Run(workers...) {
		if want := uint64(reads) * published.checksum(); checksums[i] != want {
			return fmt.Errorf("%d reads gave checksum %#x, want %#x", reads, checksums[i], want)
		}
	}
	return nil
}

func newPublished() *snapshot {
	data := harness.Isolated[snapshot]()
	*data = published
	return data
}

func rwMutexReads(t *harness.Trial) error {
	mu, data := harness.Isolated[sync.RWMutex](), newPublished()
	return runReaders(t, func() (reads int, checksums uint64) {
		for ; t.Wants(reads); reads += harness.Stride {
			for range harness.Stride {
				mu.RLock()
				checksums += data.checksum()
				mu.RUnlock()
			}
		}
		return reads, checksums
	})
}

func rbMutexReads(t *harness.Trial) error {
	mu, data := xsync.NewRBMutex(), newPublished()
	return runReaders(t, func() (reads int, checksums uint64) {
		for ; t.Wants(reads); reads += harness.Stride {
			for range harness.Stride {
				token := mu.RLock()
				checksums += data.checksum()
				mu.RUnlock(token)
			}
		}
		return reads, checksums
	})
}
