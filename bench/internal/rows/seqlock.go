package rows

import (
	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/bench/internal/harness"
	"github.com/kernsync/kernsync/seqlock"
)

func seqlockRows() []harness.Row {
	return []harness.Row{
		readRow("seqlock/value", harness.Contender{Name: "seqlock.Value", Run: valueReads},
			harness.Floor.AtLeast(10, harness.Rate, syncRWMutex), harness.NoAllocation, harness.Aim.AtLeast(50, harness.Rate, syncRWMutex)).Against(ckSequence),
		readRow("seqlock/latch", harness.Contender{Name: "seqlock.Latch", Run: latchReads}, harness.NoAllocation),
		readRow("seqlock/count", harness.Contender{Name: "seqlock.Count", Run: countReads}, harness.NoAllocation).Against(ckSequence),
		readRow("seqlock/lock", harness.Contender{Name: "seqlock.Lock", Run: seqLockReads}, harness.NoAllocation).Against(ckSequence),
	}
}

func valueReads(t *harness.Trial) error {
	value := harness.Isolated[seqlock.Value[snapshot]]()
	value.Store(published)
	return runReaders(t, func() (reads int, checksums uint64) {
		for ; t.Wants(reads); reads += harness.Stride {
			for range harness.Stride {
				checksums += value.Load().checksum()
			}
		}
		return reads, checksums
	})
}

func latchReads(t *harness.Trial) error {
	latch := harness.Isolated[seqlock.Latch[snapshot]]()
	latch.Store(published)
	return runReaders(t, func() (reads int, checksums uint64) {
		for ; t.Wants(reads); reads += harness.Stride {
			for range harness.Stride {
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

func countReads(t *harness.Trial) error {
	count, cells := harness.Isolated[seqlock.Count](), harness.Isolated[snapshotCells]()
	count.WriteBegin()
	cells.write(published)
	count.WriteEnd()
	return runReaders(t, func() (reads int, checksums uint64) {
		for ; t.Wants(reads); reads += harness.Stride {
			for done := 0; done < harness.Stride; {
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

func seqLockReads(t *harness.Trial) error {
	lock, cells := harness.Isolated[seqlock.Lock](), harness.Isolated[snapshotCells]()
	lock.WriteLock()
	cells.write(published)
	lock.WriteUnlock()
	return runReaders(t, func() (reads int, checksums uint64) {
		for ; t.Wants(reads); reads += harness.Stride {
			for done := 0; done < harness.Stride; {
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
