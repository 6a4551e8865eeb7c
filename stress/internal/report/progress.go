package report

import (
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/kernsync/kernsync/stress/internal/torture"
)

const (
	redrawEvery = 100 * time.Millisecond
	eraseLine   = "\r\x1b[K"
	// margin leaves room for the terminal's echo of Ctrl-C, since a line that
	// wraps cannot be erased.
	margin = 3

	narrowestBar, widestBar = 8, 40
)

// ShowProgress keeps a live bar on a terminal, and elsewhere writes a line now
// and then, until stop is called.
func (s Screen) ShowProgress(scenarios []torture.Scenario, duration time.Duration, look func() torture.Progress) (stop func()) {
	every := min(max(duration/10, 5*time.Second), time.Minute)
	show := func(p torture.Progress) { s.printf("%s\n", plainProgress(p)) }
	if s.columns != nil {
		every = redrawEvery
		show = func(p torture.Progress) { s.printf("%s%s", eraseLine, s.liveProgress(p, longestName(scenarios))) }
	}

	done := make(chan struct{})
	var showing sync.WaitGroup
	showing.Go(func() {
		for ticks := time.Tick(every); ; {
			select {
			case <-ticks:
				show(look())
			case <-done:
				return
			}
		}
	})
	return func() {
		close(done)
		showing.Wait()
		if s.columns != nil {
			s.printf(eraseLine)
		}
	}
}

func plainProgress(p torture.Progress) string {
	return fmt.Sprintf("%3.0f%%  %v left  %s  %s  %s ops/s",
		100*fractionDone(p), p.Left.Round(time.Second), plural(p.Violations, "violation"), p.Scenario, abbreviate(p.Rate))
}

// liveProgress gives the bar what room the words leave, and on a narrow terminal
// cuts the words from the right, where the least important are.
func (s Screen) liveProgress(p torture.Progress, nameWidth int) string {
	room := max(s.columns()-margin, 0)
	words := fmt.Sprintf("%s left  %s  %-*s %6s/s",
		clockFace(p.Left), plural(p.Violations, "violation"), nameWidth, p.Scenario, abbreviate(p.Rate))
	width := min(room-len(words)-len("[] "), widestBar)
	if width < narrowestBar {
		return words[:min(len(words), room)]
	}
	c := green
	if p.Violations > 0 {
		c = red
	}
	filled := int(fractionDone(p) * float64(width))
	return fmt.Sprintf("[%s%s] %s", s.paint(c, strings.Repeat("#", filled)), strings.Repeat(".", width-filled), words)
}

func fractionDone(p torture.Progress) float64 {
	return float64(p.Elapsed) / float64(max(p.Elapsed+p.Left, 1))
}

func clockFace(d time.Duration) string {
	s := int(d.Round(time.Second).Seconds())
	if s < 3600 {
		return fmt.Sprintf("%02d:%02d", s/60, s%60)
	}
	return fmt.Sprintf("%d:%02d:%02d", s/3600, s/60%60, s%60)
}
