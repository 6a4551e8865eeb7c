package harness

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"time"
)

// A Schedule says how often and for how long contenders are measured.
type Schedule struct {
	Rounds int
	Length time.Duration // of one measurement
	Grace  time.Duration // how far a measurement may overrun before it counts as hung
}

func (s Schedule) String() string { return fmt.Sprintf("%d rounds of %v", s.Rounds, s.Length) }

const (
	HangGrace = 30 * time.Second
	HugeGrace = 5 * time.Minute // setting up counts too

	// Warm-ups and round-trip probes last this many times less than a measurement.
	briefDivisor = 8
)

var ErrTimeout = errors.New("timed out")

// A Result holds what was measured for one row.
type Result struct {
	Row         Row
	Samples     map[string][]Sample // by contender or RoundTrip, then by round
	Unavailable map[string]error    // by peer
}

// Series returns one value for each round, or nil if it was not measured.
func (r Result) Series(name string, m Metric) []float64 {
	if name == BestC {
		name = r.Fastest(r.Row.CPeers)
	}
	var values []float64
	for _, s := range r.Samples[name] {
		value, ok := s[m]
		if !ok {
			return nil
		}
		values = append(values, value)
	}
	return values
}

// Fastest returns the name of the contender with the lowest median time, or "" if
// none was measured.
func (r Result) Fastest(contenders []Contender) (name string) {
	lowest := math.Inf(1)
	for _, c := range contenders {
		if times := r.Series(c.Name, TimePerOp); times != nil && Median(times) < lowest {
			name, lowest = c.Name, Median(times)
		}
	}
	return name
}

// Speedup is how many times as fast as the peer the subject is.
func (r Result) Speedup(subject, peer string) float64 {
	return medianRatio(r.Series(peer, TimePerOp), r.Series(subject, TimePerOp))
}

// Measured returns the names of those contenders that have figures.
func (r Result) Measured(contenders []Contender) (names []string) {
	for _, c := range contenders {
		if r.Series(c.Name, TimePerOp) != nil {
			names = append(names, c.Name)
		}
	}
	return names
}

func (s Schedule) MeasureRow(r Row) (Result, error) {
	res := Result{Row: r, Samples: map[string][]Sample{}, Unavailable: map[string]error{}}
	contenders := r.Contenders()
	for round := range s.Rounds {
		probe, err := s.runTrial(ProbeRoundTrip, DefaultProcs, s.Length/briefDivisor)
		if err != nil {
			return res, fmt.Errorf("%s: %s: %w", r.Name, RoundTrip, err)
		}
		res.Samples[RoundTrip] = append(res.Samples[RoundTrip], probe)

		for turn := range contenders {
			c := contenders[(round+turn)%len(contenders)] // nobody always goes first
			if res.Unavailable[c.Name] != nil {
				continue
			}
			switch got, err := s.measure(c, r.Gomaxprocs()); {
			case errors.Is(err, ErrUnavailable):
				res.Unavailable[c.Name] = err
				delete(res.Samples, c.Name)
			case err != nil:
				return res, fmt.Errorf("%s: %s: %w", r.Name, c.Name, err)
			default:
				res.Samples[c.Name] = append(res.Samples[c.Name], got)
			}
		}
	}
	return res, nil
}

// measure collects the last contender's garbage, refills the pools that doing so
// empties with a warm-up, and takes one sample.
func (s Schedule) measure(c Contender, procs int) (Sample, error) {
	runtime.GC()
	warmUp := func(t *Trial) error {
		t.WarmUp = true
		return c.Run(t)
	}
	if _, err := s.runTrial(warmUp, procs, s.Length/briefDivisor); err != nil {
		return nil, err
	}
	return s.runTrial(c.Run, procs, s.Length)
}

func (s Schedule) runTrial(run func(*Trial) error, procs int, length time.Duration) (Sample, error) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(procs))
	ctx, cancel := context.WithTimeout(context.Background(), length+s.Grace)
	defer cancel()

	t := &Trial{Ctx: ctx, Length: length, Sample: Sample{}, RingSize: QueueSize}
	done := make(chan error, 1)
	go func() { done <- run(t) }()
	select {
	case err := <-done:
		return t.Sample, err
	case <-ctx.Done():
		return nil, fmt.Errorf("%w after %v", ErrTimeout, length+s.Grace)
	}
}

// Ratio is the speedup over the first peer, which in the grid is the standard library.
func (r Result) Ratio(subject string) float64 { return r.Speedup(subject, r.Row.Peers[0].Name) }
