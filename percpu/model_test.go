//go:build kernsync_model

package percpu

import (
	"math"
	"testing"

	"github.com/kernsync/kernsync/internal/model"
)

func TestModelSumIsExactAcrossGrowthAndWrap(t *testing.T) {
	model.Check(t, model.Bounds{}, func() {
		var c Counter
		model.Parallel(func() {
			c.Add(math.MaxInt64)
			c.Add(3)
		}, func() {
			c.Add(-math.MaxInt64)
			c.Sum()
		})
		model.Assert(c.Sum() == 3, "Sum = %d, want 3", c.Sum())
	})
}
