package report

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/kernsync/kernsync/stress/internal/torture"
)

var quarterDone = torture.Progress{Elapsed: 15 * time.Minute, Left: 45 * time.Minute, Scenario: "ring/order", Rate: 2.5e6}

func TestLiveProgressFitsEveryWidth(t *testing.T) {
	for columns := 1; columns < 200; columns++ {
		line := Screen{columns: func() int { return columns }}.liveProgress(quarterDone, 24)
		if len(line) >= columns || columns > 15 && !strings.Contains(line, "45:00 left") {
			t.Errorf("in %d columns got %q, want a shorter line with the time left", columns, line)
		}
	}
}

func TestProgressSuitsTheScreen(t *testing.T) {
	const words = "] 45:00 left  0 violations  ring/order   2.5M/s"
	columns := func() int { return 59 }
	for name, test := range map[string]struct {
		screen Screen
		watch  time.Duration
		want   string
	}{
		"pipe":     {Screen{}, 150 * time.Second, strings.Repeat(" 25%  45m0s left  0 violations  ring/order  2.5M ops/s\n", 2)},
		"terminal": {Screen{columns: columns}, redrawEvery + 1, eraseLine + "[##......" + words + eraseLine},
		"colour":   {Screen{columns: columns, colour: true}, redrawEvery + 1, eraseLine + "[\x1b[32m##\x1b[0m......" + words + eraseLine},
	} {
		synctest.Test(t, func(t *testing.T) {
			var got strings.Builder
			test.screen.out = &got
			stop := test.screen.ShowProgress(nil, time.Hour, func() torture.Progress { return quarterDone })
			time.Sleep(test.watch)
			stop()
			if got.String() != test.want {
				t.Errorf("%s: got %q, want %q", name, got.String(), test.want)
			}
		})
	}
}
