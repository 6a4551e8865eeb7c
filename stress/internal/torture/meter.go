package torture

import "sync/atomic"

// A meter holds one worker's counts. They are atomic because a worker that was
// left behind may still be counting when they are read.
type meter struct {
	ops   atomic.Uint64
	ages  [len(Ages{})]atomic.Uint64
	waits [len(Waits{})]atomic.Uint64 // also keeps the next worker's ops off this cache line
}

// A team is the meters of workers that do the same job.
type team []meter

func (t team) ops() (total uint64) {
	for i := range t {
		total += t[i].ops.Load()
	}
	return total
}

func (t team) addTo(r *Result) {
	counted := Result{Ops: t.ops()}
	for i := range t {
		for age := range counted.Ages {
			counted.Ages[age] += t[i].ages[age].Load()
		}
		for bucket := range counted.Waits {
			counted.Waits[bucket] += t[i].waits[bucket].Load()
		}
	}
	if len(t) > 1 && counted.Ops > 0 && counted.Waits.Count() > 0 {
		counted.Fairness = Mean{Sum: t.fairness(), Count: 1}
	}
	r.add(counted)
}

// fairness is Jain's index of the workers' operations.
func (t team) fairness() float64 {
	var sum, squares float64
	for i := range t {
		ops := float64(t[i].ops.Load())
		sum += ops
		squares += ops * ops
	}
	return sum * sum / (float64(len(t)) * squares)
}
