package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"time"
)

// A schedule says how often and for how long contenders are measured.
type schedule struct {
	rounds int
	length time.Duration // of one measurement
	grace  time.Duration // how far a measurement may overrun before it counts as hung
}

func (s schedule) String() string { return fmt.Sprintf("%d rounds of %v", s.rounds, s.length) }

const (
	hangGrace = 30 * time.Second
	hugeGrace = 5 * time.Minute // setting up counts too

	// Warm-ups and round-trip probes last this many times less than a measurement.
	briefDivisor = 8
)

var errTimeout = errors.New("timed out")

// A result holds what was measured for one row.
type result struct {
	row         row
	samples     map[string][]sample // by contender or roundTrip, then by round
	unavailable map[string]error    // by peer
}

// series returns one value for each round, or nil if it was not measured.
func (r result) series(name string, m metric) []float64 {
	if name == bestC {
		name = r.fastest(r.row.cPeers)
	}
	var values []float64
	for _, s := range r.samples[name] {
		value, ok := s[m]
		if !ok {
			return nil
		}
		values = append(values, value)
	}
	return values
}

// fastest returns the name of the contender with the lowest median time, or "" if
// none was measured.
func (r result) fastest(contenders []contender) (name string) {
	lowest := math.Inf(1)
	for _, c := range contenders {
		if times := r.series(c.name, timePerOp); times != nil && median(times) < lowest {
			name, lowest = c.name, median(times)
		}
	}
	return name
}

// speedup is how many times as fast as the peer the subject is.
func (r result) speedup(subject, peer string) float64 {
	return medianRatio(r.series(peer, timePerOp), r.series(subject, timePerOp))
}

// measured returns the names of those contenders that have figures.
func (r result) measured(contenders []contender) (names []string) {
	for _, c := range contenders {
		if r.series(c.name, timePerOp) != nil {
			names = append(names, c.name)
		}
	}
	return names
}

func (s schedule) measureRow(r row) (result, error) {
	res := result{row: r, samples: map[string][]sample{}, unavailable: map[string]error{}}
	contenders := r.contenders()
	for round := range s.rounds {
		probe, err := s.runTrial(probeRoundTrip, defaultProcs, s.length/briefDivisor)
		if err != nil {
			return res, fmt.Errorf("%s: %s: %w", r.name, roundTrip, err)
		}
		res.samples[roundTrip] = append(res.samples[roundTrip], probe)

		for turn := range contenders {
			c := contenders[(round+turn)%len(contenders)] // nobody always goes first
			if res.unavailable[c.name] != nil {
				continue
			}
			switch got, err := s.measure(c, r.gomaxprocs()); {
			case errors.Is(err, errUnavailable):
				res.unavailable[c.name] = err
				delete(res.samples, c.name)
			case err != nil:
				return res, fmt.Errorf("%s: %s: %w", r.name, c.name, err)
			default:
				res.samples[c.name] = append(res.samples[c.name], got)
			}
		}
	}
	return res, nil
}

// measure collects the last contender's garbage, refills the pools that doing so
// empties with a warm-up, and takes one sample.
func (s schedule) measure(c contender, procs int) (sample, error) {
	runtime.GC()
	warmUp := func(t *trial) error {
		t.warmUp = true
		return c.run(t)
	}
	if _, err := s.runTrial(warmUp, procs, s.length/briefDivisor); err != nil {
		return nil, err
	}
	return s.runTrial(c.run, procs, s.length)
}

func (s schedule) runTrial(run func(*trial) error, procs int, length time.Duration) (sample, error) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(procs))
	ctx, cancel := context.WithTimeout(context.Background(), length+s.grace)
	defer cancel()

	t := &trial{ctx: ctx, length: length, sample: sample{}, ringSize: queueSize}
	done := make(chan error, 1)
	go func() { done <- run(t) }()
	select {
	case err := <-done:
		return t.sample, err
	case <-ctx.Done():
		return nil, fmt.Errorf("%w after %v", errTimeout, length+s.grace)
	}
}
