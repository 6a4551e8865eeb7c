package torture

import (
	"fmt"
	"math/rand/v2"
	"strings"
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

func (c conditions) String() string {
	words := []string{fmt.Sprintf("%d workers", c.workers)}
	if c.copies > 1 {
		words[0] = fmt.Sprintf("%d copies of %s", c.copies, words[0])
	}
	for _, d := range c.disturbances {
		words = append(words, d.name)
	}
	return strings.Join(words, ", ")
}
