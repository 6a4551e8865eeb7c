package torture

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/kernsync/kernsync/stress/internal/topology"
)

const (
	crowdFactor = 8
	// maxCrowd bounds the time that a crowd takes to finish its last turns.
	maxCrowd = 1024
)

// conditions are what one slice runs under.
type conditions struct {
	copies       int // of the scenario, side by side
	workers      int // in each copy
	disturbances []disturbance
	pairs        []topology.Pair // one for each copy, if they are bound
}

// drawConditions draws as much from r whatever mayCrowd says, so that the slices
// that follow do not depend on it.
func drawConditions(r *rand.Rand, workers int, mayCrowd bool) conditions {
	c := conditions{copies: 1, workers: workers}
	few := 2 << r.IntN(3)
	switch layout := r.IntN(8); {
	case layout == 0 && mayCrowd:
		c.workers = max(workers, min(crowdFactor*workers, maxCrowd))
	case layout >= 4 && workers >= 2*few:
		// However many workers share one lock, most of them sleep. It takes
		// many locks to load many cores.
		c.copies, c.workers = workers/few, few
	}
	for _, d := range disturbances {
		if r.IntN(4) == 0 {
			c.disturbances = append(c.disturbances, d)
		}
	}
	return c
}

// boundTo returns the conditions with a copy on each pair, if there are any.
func (c conditions) boundTo(pairs []topology.Pair) conditions {
	if len(pairs) == 0 {
		return c
	}
	kept := slices.DeleteFunc(slices.Clone(c.disturbances), func(d disturbance) bool { return d.movesThreads })
	return conditions{copies: len(pairs), workers: 2, disturbances: kept, pairs: pairs}
}

func (c conditions) describeCPUs(host topology.Host) string {
	if c.pairs == nil {
		return "CPUs " + topology.FormatList(host.CPUs.IDs())
	}
	var text strings.Builder
	for _, pair := range c.pairs {
		fmt.Fprintf(&text, " %d+%d", pair[0], pair[1])
	}
	return "CPU pairs" + text.String()
}

func (c conditions) String() string {
	words := []string{fmt.Sprintf("%d workers", c.workers)}
	if c.copies > 1 {
		words[0] = fmt.Sprintf("%d copies of %s", c.copies, words[0])
	}
	if c.pairs != nil {
		words[0] += " bound to CPUs"
	}
	for _, d := range c.disturbances {
		words = append(words, d.name)
	}
	return strings.Join(words, ", ")
}
