package cores

import (
	"context"
	"testing"

	"github.com/kernsync/kernsync/internal/testing/testkit"
	"github.com/kernsync/kernsync/stress/internal/topology"
)

func TestEachPairLandsInItsPlace(t *testing.T) {
	cpus := topology.CPUs{{ID: 8}, {ID: 2}, {ID: 5, Package: 1}}
	m, err := measure(t.Context(), cpus, 1, func(p topology.Pair) (float64, bool) { return float64(10*p[0] + p[1]), true })
	want := [][3]float64{{0, 28, 58}, {28, 0, 25}, {58, 25, 0}}
	for i, row := range m.RoundTrips {
		if err != nil || [3]float64(row) != want[i] {
			t.Errorf("row %d is %v, %v; want %v", i, row, err, want[i])
		}
	}
	if _, err := measure(t.Context(), cpus, 1, func(topology.Pair) (float64, bool) { return 0, false }); err == nil {
		t.Error("a refusal to bind went unnoticed")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := measure(ctx, cpus, 1, func(topology.Pair) (float64, bool) { return 1, true }); err != context.Canceled {
		t.Errorf("an interrupted run ended with %v", err)
	}
}

func TestRealCPUsHaveARoundTrip(t *testing.T) {
	host := topology.Discover()
	if !host.CanBind || len(host.CPUs) < 2 {
		t.Skip("there is no pair to bind")
	}
	testkit.Run(t, func() {
		if m, err := Measure(t.Context(), host.CPUs[:2]); err != nil || m.RoundTrips[0][1] <= 0 {
			t.Errorf("got %v, %v", m.RoundTrips, err)
		}
	})
}
