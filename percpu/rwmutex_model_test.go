//go:build kernsync_model

package percpu

import (
	"testing"

	"github.com/kernsync/kernsync/internal/model"
)

func TestModelRWMutex(t *testing.T) {
	// Each string is a thread. R and W lock, r and w try, S is a reader that spreads, and c and C are a
	// reader and a writer that may give up. The first string runs before the others start.
	for name, test := range map[string]struct {
		threads []string
		bounds  model.Bounds
	}{
		"spread and write":     {[]string{"", "S", "W"}, model.Bounds{}},
		"spread and read":      {[]string{"", "WS", "R"}, model.Bounds{}},
		"spread and try":       {[]string{"", "WS", "r"}, model.Bounds{}},
		"spread and give up":   {[]string{"", "SR", "C"}, model.Bounds{}},
		"gather":               {[]string{"S", "R", "W"}, model.Bounds{}},
		"gather by trying":     {[]string{"S", "r", "w"}, model.Bounds{}},
		"two gather":           {[]string{"S", "W", "W"}, model.Bounds{}},
		"reopen":               {[]string{"S", "R", "WS"}, model.Bounds{}},
		"reopen after another": {[]string{"S", "R", "W", "S"}, model.Bounds{Preemptions: 1}},
		"three":                {[]string{"S", "R", "W", "W"}, model.Bounds{Random: 3000}},
		"crowd":                {[]string{"", "SWS", "RCr", "cSw", "WR"}, model.Bounds{Random: 3000}},
	} {
		t.Run(name, func(t *testing.T) {
			model.Check(t, test.bounds, func() {
				var rw RWMutex
				var guarded model.Plain[int]
				var threads []func()
				for _, script := range test.threads {
					threads = append(threads, func() {
						for _, op := range script {
							modelSection(&rw, op, &guarded)
						}
					})
				}
				threads[0]()
				model.Parallel(threads[1:]...)
				model.Assert(rw.TryLock(), "the lock is not free at the end")
			})
		})
	}
}

func modelSection(rw *RWMutex, op rune, guarded *model.Plain[int]) {
	done := make(chan struct{})
	close(done) // the checker picks the step at which a waiter sees it
	switch {
	case op == 'R', op == 'S':
		rw.RLock()
	case op == 'W':
		rw.Lock()
	case op == 'r' && !rw.TryRLock(), op == 'w' && !rw.TryLock(),
		op == 'c' && !rw.rlockUntil(done), op == 'C' && !rw.lockUntil(done):
		return
	}
	if op == 'W' || op == 'w' || op == 'C' {
		guarded.Set(1)
		rw.Unlock()
		return
	}
	if op == 'S' {
		rw.spread()
	}
	guarded.Get()
	rw.RUnlock()
}
