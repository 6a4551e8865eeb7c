package rows

import (
	"sync"
	"testing"

	"github.com/kernsync/kernsync/bench/internal/harness"
)

func TestSharersDataCheckCatchesFaults(t *testing.T) {
	for name, loop := range map[string]func(*twinCounts) (turns, torn int){
		"lost write": func(*twinCounts) (int, int) { return 10, 0 },
		"torn read":  func(c *twinCounts) (int, int) { *c = twinCounts{1, 1}; return 10, 1 },
	} {
		faulty := harness.Contender{Name: name, Run: func(t *harness.Trial) error {
			return runSharers(t, lockLoad{goroutines: 1, turnsPerWrite: 10}, new(sync.Mutex), loop)
		}}
		if _, err := briefly.MeasureRow(harness.Row{Ours: []harness.Contender{faulty}}); err == nil {
			t.Errorf("%s went unnoticed", name)
		}
	}
}
