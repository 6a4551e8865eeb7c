package main

import (
	"github.com/kernsync/kernsync/internal/membarrier"
	"github.com/kernsync/kernsync/rcu"
)

func rcuRows() []row {
	return []row{
		readRow("rcu/toy", contender{"rcu.Toy", toyReads}, noAllocation),
		readRow("rcu/read-lock", contender{"rcu.Domain", domainReads},
			floor.atLeast(4, rate, syncRWMutex), floor.atLeast(1.8, rate, xsyncRBMutex), noAllocation,
			aim.atLeast(10, rate, syncRWMutex)).against(urcuReads),
		readRow("rcu/reader", contender{"rcu.Reader", readerReads},
			floor.atLeast(15, rate, syncRWMutex), noAllocation).against(urcuReads),
		synchronizeRow("rcu/synchronize", defaultProcs-1,
			floor.atMost(5, medianWait, bareMembarrier), aim.atMost(2, medianWait, bareMembarrier)),
		synchronizeRow("rcu/synchronize-busy", defaultProcs),
		mapRow("rcu/map-1k", 1000),
		mapRow("rcu/map-1m", 1_000_000),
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

// newDomain waits out the registration for membarrier, which a program goes through once.
func newDomain() (*rcu.Domain, *rcu.Pointer[snapshot]) {
	membarrier.Await()
	pointer := isolated[rcu.Pointer[snapshot]]()
	pointer.Assign(newPublished())
	return isolated[rcu.Domain](), pointer
}

func domainReads(t *trial) error {
	domain, pointer := newDomain()
	return runReaders(t, func() (int, uint64) { return readSections(t, domain, pointer) })
}

func readSections(t *trial, domain *rcu.Domain, pointer *rcu.Pointer[snapshot]) (reads int, checksums uint64) {
	for ; t.wants(reads); reads += stride {
		for range stride {
			token := domain.ReadLock()
			checksums += pointer.Dereference().checksum()
			domain.ReadUnlock(token)
		}
	}
	return reads, checksums
}

func readerReads(t *trial) error {
	domain, pointer := newDomain()
	return runReaders(t, func() (reads int, checksums uint64) {
		reader := domain.NewReader()
		for ; t.wants(reads); reads += stride {
			for range stride {
				reader.Lock()
				checksums += pointer.Dereference().checksum()
				reader.Unlock()
			}
		}
		reader.Close() // not deferred, which would keep the results in memory
		return reads, checksums
	})
}
