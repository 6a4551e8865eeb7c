package rows

import "github.com/kernsync/kernsync/bench/internal/harness"

const (
	boostSPSC  = "boost spsc_queue"
	boostQueue = "boost queue"
	ckRing     = "ck_ring"
	moodycamel = "moodycamel"
	liburcu    = "liburcu"
)

func cStream(name string, library *cLibrary, work string, producers, consumers int, poll polling) harness.Contender {
	job := cJob{library: library, work: work, writers: producers, readers: consumers, poll: poll}
	return job.contender(name, checkCStreams)
}

// cSPSCRings leaves out moodycamel, whose size is fixed when it is compiled.
func cSPSCRings(poll polling) []harness.Contender {
	return []harness.Contender{
		cStream(boostSPSC, libBoost, "spsc", 1, 1, poll),
		cStream(ckRing, libCK, "spsc", 1, 1, poll),
	}
}

func cSPSCStreams(poll polling) []harness.Contender {
	return append(cSPSCRings(poll), cStream(moodycamel, libConcurrentQueue, "single", 1, 1, poll))
}

func cSPSCBatches(poll polling) []harness.Contender {
	return []harness.Contender{
		cStream(boostSPSC, libBoost, "spsc-batch", 1, 1, poll),
		cStream(moodycamel, libConcurrentQueue, "batch", 1, 1, poll),
	}
}

// With 64 producers on two cores, ck_ring takes seconds to finish the pushes under way.
const mostRingProducers = 4

func cMPMCStreams(producers, consumers int, poll polling) []harness.Contender {
	peers := []harness.Contender{
		cStream(boostQueue, libBoost, "mpmc", producers, consumers, poll),
		cStream(moodycamel, libConcurrentQueue, "single", producers, consumers, poll),
	}
	if producers <= mostRingProducers {
		peers = append(peers, cStream(ckRing, libCK, "mpmc", producers, consumers, poll))
	}
	return peers
}

var (
	ckSequence = cJob{library: libCK, work: "sequence", readers: harness.DefaultProcs}.contender("ck_sequence", checkCReads)
	urcuReads  = cJob{library: libURCU, work: "memb", readers: harness.DefaultProcs}.contender(liburcu, checkCReads)
)

func urcuGracePeriods(readers int) harness.Contender {
	return cJob{library: libURCU, work: "memb", writers: 1, readers: readers}.contender(liburcu, checkCGracePeriods)
}

// A cLock is one of Concurrency Kit's spinlocks.
type cLock string

const (
	ckTicket cLock = "ticket"
	ckMCS    cLock = "mcs"
	ckFAS    cLock = "fas"
)

const (
	untimed = 0 // turns per timing

	// A thousand spinning threads take seconds just to queue up on two cores.
	mostSpinningThreads = 64
)

func (l cLock) with(threads int) harness.Contender {
	return l.under(lockLoad{goroutines: threads}, untimed)
}

func (l cLock) under(load lockLoad, turnsPerTiming int) harness.Contender {
	job := cJob{library: libCK, work: string(l), writers: load.goroutines, chore: harness.ChoreOf(load.work), turnsPerTiming: turnsPerTiming}
	return job.contender("ck_spinlock_"+string(l), checkCTurns)
}

// cAnyLocks leaves the fair locks out of crowds, where they are slow to set up and
// cannot be the best. The rows of ticket and mcs show them there.
func cAnyLocks(load lockLoad, turnsPerTiming int) []harness.Contender {
	if load.goroutines > harness.DefaultProcs {
		return cLocks(load, turnsPerTiming, ckFAS)
	}
	return cLocks(load, turnsPerTiming, ckFAS, ckTicket, ckMCS)
}

// cLocks gives each goroutine of the load a thread.
func cLocks(load lockLoad, turnsPerTiming int, locks ...cLock) (peers []harness.Contender) {
	if load.goroutines > mostSpinningThreads {
		return nil
	}
	for _, l := range locks {
		peers = append(peers, l.under(load, turnsPerTiming))
	}
	return peers
}
