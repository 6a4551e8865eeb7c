package main

import (
	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/seqlock"
)

func seqlockRows() []row {
	return []row{
		readRow("seqlock/value", contender{"seqlock.Value", valueReads},
			floor.atLeast(10, rate, syncRWMutex), noAllocation, aim.atLeast(50, rate, syncRWMutex)).against(ckSequence),
		readRow("seqlock/latch", contender{"seqlock.Latch", latchReads}, noAllocation),
		readRow("seqlock/count", contender{"seqlock.Count", countReads}, noAllocation).against(ckSequence),
		readRow("seqlock/lock", contender{"seqlock.Lock", seqLockReads}, noAllocation).against(ckSequence),
	}
}

func valueReads(t *trial) error {
	value := isolated[seqlock.Value[snapshot]]()
	value.Store(published)
	return runReaders(t, func() (reads int, checksums uint64) {
		for ; t.wants(reads); reads += stride {
			for range stride {
				checksums += value.Load().checksum()
			}
		}
		return reads, checksums
	})
}

func latchReads(t *trial) error {
	latch := isolated[seqlock.Latch[snapshot]]()
	latch.Store(published)
	return runReaders(t, func() (reads int, checksums uint64) {
		for ; t.wants(reads); reads += stride {
			for range stride {
				checksums += latch.Load().checksum()
			}
		}
		return reads, checksums
	})
}

// snapshotCells is a snapshot in the form that a raw Count or Lock guards.
type snapshotCells struct{ a, b, c, d arch.Uint64 }

func (c *snapshotCells) write(s snapshot) {
	c.a.WriteOnce(s.a)
	c.b.WriteOnce(s.b)
	c.c.WriteOnce(s.c)
	c.d.WriteOnce(s.d)
}

func (c *snapshotCells) read() snapshot {
	return snapshot{c.a.ReadOnce(), c.b.ReadOnce(), c.c.ReadOnce(), c.d.ReadOnce()}
}

func countReads(t *trial) error {
	count, cells := isolated[seqlock.Count](), isolated[snapshotCells]()
	count.WriteBegin()
	cells.write(published)
	count.WriteEnd()
	return runReaders(t, func() (reads int, checksums uint64) {
		for ; t.wants(reads); reads += stride {
			for done := 0; done < stride; {
				seq := count.ReadBegin()
				got := cells.read()
				if !count.ReadRetry(seq) {
					checksums += got.checksum()
					done++
				}
			}
		}
		return reads, checksums
	})
}

func seqLockReads(t *trial) error {
	lock, cells := isolated[seqlock.Lock](), isolated[snapshotCells]()
	lock.WriteLock()
	cells.write(published)
	lock.WriteUnlock()
	return runReaders(t, func() (reads int, checksums uint64) {
		for ; t.wants(reads); reads += stride {
			for done := 0; done < stride; {
				seq := lock.ReadBegin()
				got := cells.read()
				if !lock.ReadRetry(seq) {
					checksums += got.checksum()
					done++
				}
			}
		}
		return reads, checksums
	})
}
