package main

import "github.com/kernsync/kernsync/rcu"

func rcuRows() []row {
	return []row{
		readRow("rcu/toy", contender{"rcu.Toy", toyReads}, noAllocation),
	}
}

func toyReads(t *trial) error {
	toy, pointer := isolated[rcu.Toy](), isolated[rcu.Pointer[snapshot]]()
	pointer.Assign(newPublished())
	return runReaders(t, func() (reads int, checksums uint64) {
		for ; t.wants(reads); reads += stride {
			for range stride {
				toy.ReadLock()
				checksums += pointer.Dereference().checksum()
				toy.ReadUnlock()
			}
		}
		return reads, checksums
	})
}
