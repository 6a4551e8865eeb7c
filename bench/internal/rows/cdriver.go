package rows

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"runtime"
	"time"

	"github.com/kernsync/kernsync/bench/internal/harness"
)

// A cJob is one work of a driver in c/, and its parameters.
type cJob struct {
	library          *cLibrary
	work             string
	writers, readers int // threads
	poll             polling
	chore            harness.Chore
	turnsPerTiming   int
}

// A cOutcome is what a driver printed. Each thread's tally has the form of a receipt.
type cOutcome struct {
	elapsed          time.Duration
	guarded          int
	writers, readers []receipt
}

// A cCheck checks an outcome and counts its operations.
type cCheck func(cOutcome) (ops int, err error)

// contender runs the job in a process of its own, which keeps cgo out of the figures.
func (j cJob) contender(name string, check cCheck) harness.Contender {
	return harness.Contender{Name: name, Run: func(t *harness.Trial) error {
		program, err := j.library.program()
		if err != nil || t.WarmUp { // one process cannot warm up the next
			return err
		}
		outcome, err := j.run(t, program)
		if err != nil {
			return err
		}
		ops, err := check(outcome)
		t.RecordSpeed(ops, outcome.elapsed)
		return err
	}}
}

func (j cJob) run(t *harness.Trial, program string) (cOutcome, error) {
	args := []string{j.work, fmt.Sprint(t.Length.Nanoseconds())}
	for _, n := range []int{
		runtime.GOMAXPROCS(0), j.writers, j.readers, t.RingSize,
		j.poll.pauses, j.poll.patience, int(j.chore), j.turnsPerTiming,
	} {
		args = append(args, fmt.Sprint(n))
	}
	output, err := exec.CommandContext(t.Ctx, program, args...).Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return cOutcome{}, fmt.Errorf("%w: %s", err, bytes.TrimSpace(exit.Stderr))
	} else if err != nil {
		return cOutcome{}, err
	}
	return j.parse(bytes.NewReader(output))
}

func (j cJob) parse(output io.Reader) (o cOutcome, err error) {
	if _, err := fmt.Fscan(output, &o.elapsed, &o.guarded); err != nil {
		return o, fmt.Errorf("reading the driver's totals: %w", err)
	}
	tallies := make([]receipt, j.writers+j.readers)
	for i := range tallies {
		var sum int64 // wraps on a 32-bit machine, as the expected sum does
		if _, err := fmt.Fscan(output, &tallies[i].count, &sum, &tallies[i].disorder); err != nil {
			return o, fmt.Errorf("reading the tally of thread %d: %w", i, err)
		}
		tallies[i].sum = int(sum)
	}
	o.writers, o.readers = tallies[:j.writers], tallies[j.writers:]
	return o, nil
}

func countsOf(tallies []receipt) (counts []int) {
	for _, r := range tallies {
		counts = append(counts, r.count)
	}
	return counts
}

func checkCStreams(o cOutcome) (int, error) {
	received := o.readers
	if len(received) > 1 { // each has only a part, so order cannot be checked
		var all receipt
		for _, r := range received {
			all.count += r.count
			all.sum += r.sum
		}
		received = []receipt{all}
	}
	return received[0].count, checkStreams(countsOf(o.writers), received)
}

func checkCReads(o cOutcome) (int, error) {
	for _, r := range o.readers {
		if want := r.count * int(published.checksum()); r.sum != want {
			return 0, fmt.Errorf("%d reads gave checksum %#x, want %#x", r.count, r.sum, want)
		}
	}
	return harness.Sum(countsOf(o.readers)), nil
}

func checkCGracePeriods(o cOutcome) (int, error) {
	_, err := checkCReads(o)
	return harness.Sum(countsOf(o.writers)), err
}

// checkCTurns allows for a holder that was stopped between its increment and its
// tally. A lock that completed no turn is credited with one, which flatters it.
func checkCTurns(o cOutcome) (int, error) {
	turns := harness.Sum(countsOf(o.writers))
	if o.guarded != turns && o.guarded != turns+1 {
		return 0, fmt.Errorf("%d turns under the lock left the counter at %d", turns, o.guarded)
	}
	return max(turns, 1), nil
}
