package main

import (
	"fmt"
	"slices"
	"time"

	"github.com/kernsync/kernsync/internal/membarrier"
	"github.com/kernsync/kernsync/rcu"
)

const bareMembarrier = "membarrier(2)"

const medianWait metric = "median ns"

// synchronizeRow sets a grace period against the system call that it cannot do without. Both
// have the same readers to interrupt.
func synchronizeRow(name string, readers int, goals ...goal) row {
	return row{
		name: name,
		work: fmt.Sprintf("one call, while short read sections keep %d of %d Ps busy", readers, defaultProcs),
		ours: []contender{{"rcu.Domain", func(t *trial) error {
			return timeAmongReaders(t, readers, (*rcu.Domain).Synchronize)
		}}},
		peers: []contender{{bareMembarrier, func(t *trial) error {
			if !membarrier.Await() {
				return fmt.Errorf("%w: membarrier is not in use", errUnavailable)
			}
			return timeAmongReaders(t, readers, func(*rcu.Domain) { membarrier.InterruptAll() })
		}}},
		cPeers: []contender{urcuGracePeriods(readers)},
		goals:  goals,
	}
}

// timeAmongReaders calls through a function value, which is lost in the microseconds of a call.
func timeAmongReaders(t *trial, readers int, call func(*rcu.Domain)) error {
	domain, pointer := newDomain()
	waits := make([]float64, 0, 1<<16)
	started := make(chan struct{}, readers)
	workers := []worker{func() int {
		for range readers {
			<-started
		}
		for t.wants(len(waits)) {
			began := time.Now()
			call(domain)
			waits = append(waits, float64(time.Since(began)))
		}
		return len(waits)
	}}
	misread := make([]bool, readers)
	for i := range readers {
		workers = append(workers, func() int {
			started <- struct{}{}
			reads, checksums := readSections(t, domain, pointer)
			misread[i] = checksums != uint64(reads)*published.checksum()
			return 0
		})
	}
	t.run(workers...)
	t.record(medianWait, median(waits))
	if i := slices.Index(misread, true); i >= 0 {
		return fmt.Errorf("reader %d got a wrong checksum", i)
	}
	return nil
}
