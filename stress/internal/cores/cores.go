// Package cores measures how long a cache line takes to go from each CPU to each other and back.
package cores

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/kernsync/kernsync/stress/internal/topology"
)

// A Matrix has a round trip in nanoseconds for each pair of CPUs, and 0 from a CPU to itself.
type Matrix struct {
	CPUs       topology.CPUs
	RoundTrips [][]float64
}

// Measure times many disjoint pairs at once. It fails if ctx is done or a CPU cannot be used.
func Measure(ctx context.Context, cpus topology.CPUs) (Matrix, error) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(len(cpus) + 1))
	atOnce := len(cpus) / 2
	if quota := topology.Discover().Quota; quota > 0 {
		atOnce = max(int(quota)/2, 1)
	}
	return measure(ctx, cpus, atOnce, roundTrip)
}

func measure(ctx context.Context, cpus topology.CPUs, atOnce int, trip func(topology.Pair) (float64, bool)) (Matrix, error) {
	m, ids := Matrix{CPUs: cpus}, cpus.IDs()
	for range cpus {
		m.RoundTrips = append(m.RoundTrips, make([]float64, len(cpus)))
	}
	var refused atomic.Pointer[topology.Pair]
	for plan, more := topology.NewPlan(cpus), true; more; more = !plan.Finished() {
		var pairs sync.WaitGroup
		for _, pair := range plan.Next(atOnce) {
			pairs.Go(func() {
				ns, bound := trip(pair)
				if !bound {
					refused.Store(&pair)
				}
				i, j := slices.Index(ids, pair[0]), slices.Index(ids, pair[1])
				m.RoundTrips[i][j], m.RoundTrips[j][i] = ns, ns
			})
		}
		pairs.Wait()
		if pair := refused.Load(); pair != nil {
			return m, fmt.Errorf("cannot bind threads to CPUs %d and %d", pair[0], pair[1])
		}
		if err := ctx.Err(); err != nil {
			return m, err
		}
	}
	return m, nil
}

const (
	rallies       = 15 // their median leaves out those that were interrupted
	tripsPerRally = 200
	// A pair whose CPUs are busy with something else gets no more than this.
	longestPair = 300 * time.Millisecond
)

func roundTrip(pair topology.Pair) (ns float64, bound bool) {
	const over = ^uint64(0)
	line := new(struct {
		_    [128]byte
		ball atomic.Uint64 // odd on its way out
		_    [128]byte
	})
	partnerBound, partnerDone := make(chan bool), make(chan struct{})
	go func() {
		defer close(partnerDone)
		undo, bound := topology.Bind(pair[1])
		defer undo()
		partnerBound <- bound
		for n := uint64(0); n != over; n = line.ball.Load() {
			if n%2 == 1 {
				line.ball.CompareAndSwap(n, n+1)
			}
		}
	}()
	undo, bound := topology.Bind(pair[0])
	defer undo()
	defer func() { line.ball.Store(over); <-partnerDone }()
	if !<-partnerBound || !bound {
		return 0, false
	}

	var times []float64
	for start, n := time.Now(), uint64(1); len(times) == 0 || len(times) < rallies && time.Since(start) < longestPair; {
		began := time.Now()
		for range tripsPerRally {
			for line.ball.Store(n); line.ball.Load() == n; {
			}
			n += 2
		}
		times = append(times, float64(time.Since(began))/tripsPerRally)
	}
	slices.Sort(times)
	return times[len(times)/2], true
}
