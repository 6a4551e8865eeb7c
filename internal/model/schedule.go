//go:build kernsync_model

package model

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// A schedule makes an execution's choices. Choice 0 is always the ordinary one:
// keep running, or take the latest store.
type schedule interface {
	// choose returns a number below n. A random schedule leaves the ordinary
	// course about once in odds.
	choose(n, odds int) int
	// taken returns the choices made, in the form that parseReplay reads.
	taken() string
}

// Low enough that most random executions hold several surprises, and high enough
// that threads get somewhere between them.
const (
	preemptOdds = 6
	weakOdds    = 4
)

type choice struct{ taken, of int }

type choices []choice

func (cs choices) taken() string {
	var b strings.Builder
	fmt.Fprint(&b, len(cs))
	for i, c := range cs {
		if c.taken != 0 {
			fmt.Fprintf(&b, ",%d:%d", i, c.taken)
		}
	}
	return b.String()
}

// exhaustive walks the tree of choices depth first.
type exhaustive struct {
	choices
	depth    int
	diverged bool
}

func (s *exhaustive) choose(n, _ int) int {
	if n == 1 {
		return 0
	}
	if s.depth == len(s.choices) {
		s.choices = append(s.choices, choice{0, n})
	}
	c := s.choices[s.depth]
	s.depth++
	s.diverged = s.diverged || c.of != n
	return min(c.taken, n-1)
}

// advance moves to the next path and reports whether there is one.
func (s *exhaustive) advance() bool {
	s.depth = 0
	for ; len(s.choices) > 0; s.choices = s.choices[:len(s.choices)-1] {
		if last := &s.choices[len(s.choices)-1]; last.taken+1 < last.of {
			last.taken++
			return true
		}
	}
	return false
}

type random struct {
	choices
	source *rand.Rand
}

func (s *random) choose(n, odds int) int {
	if n == 1 {
		return 0
	}
	c := choice{0, n}
	if odds == 1 {
		c.taken = s.source.IntN(n)
	} else if s.source.IntN(odds) == 0 {
		c.taken = 1 + s.source.IntN(n-1)
	}
	s.choices = append(s.choices, c)
	return c.taken
}

// replayOf encodes an execution. The bounds belong to it, because they decide
// which choices arise.
func replayOf(s schedule, b Bounds) string {
	return fmt.Sprintf("%d/%d/%s", b.Preemptions, b.Weak, s.taken())
}

// parseReplay returns a schedule that repeats an execution.
func parseReplay(text string) (schedule, Bounds, error) {
	var b Bounds
	var count int
	fields := strings.Split(text, ",")
	if _, err := fmt.Sscanf(fields[0], "%d/%d/%d", &b.Preemptions, &b.Weak, &count); err != nil || count < 0 || count > 4*maxSteps {
		return nil, b, fmt.Errorf("model: %q is not a replay", text)
	}
	s := &exhaustive{choices: make(choices, count)}
	for _, field := range fields[1:] {
		var at, taken uint
		if _, err := fmt.Sscanf(field, "%d:%d", &at, &taken); err != nil || at >= uint(count) {
			return nil, b, fmt.Errorf("model: %q is not a replay", text)
		}
		s.choices[at].taken = int(taken)
	}
	return s, b, nil
}
