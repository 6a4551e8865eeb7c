package main

import (
	"sync"
	"testing"
)

func TestSharersDataCheckCatchesFaults(t *testing.T) {
	for name, loop := range map[string]func(*twinCounts) (turns, torn int){
		"lost write": func(*twinCounts) (int, int) { return 10, 0 },
		"torn read":  func(c *twinCounts) (int, int) { *c = twinCounts{1, 1}; return 10, 1 },
	} {
		faulty := contender{name, func(t *trial) error {
			return runSharers(t, lockLoad{goroutines: 1, turnsPerWrite: 10}, new(sync.Mutex), loop)
		}}
		if _, err := briefly.measureRow(row{ours: []contender{faulty}}); err == nil {
			t.Errorf("%s went unnoticed", name)
		}
	}
}
