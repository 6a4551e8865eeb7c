//go:build kernsync_lockdep

package lockcheck

import (
	"fmt"
	"path"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// A narration is a finding on its way to being text.
type narration struct {
	Report
	steps    []*foundStep
	subjects []*class // those of Locks
}

func (f *finding) report() Report {
	n := narration{Report: Report{Kind: f.kind}}
	for s := f.steps; s != nil; s = s.next {
		n.steps = append(n.steps, s)
		n.name(s)
	}
	headline, rows := n.headline(), n.interleaving()
	var text, stacks strings.Builder
	fmt.Fprintf(&text, "lockdep: %s\n\n", headline)
	width := 0
	for _, r := range rows {
		if r.step != nil {
			frames := r.step.stack.userFrames()
			n.Stacks = append(n.Stacks, frames)
			fmt.Fprintf(&stacks, "\n(%d) goroutine %d %s:\n", len(n.Stacks), r.step.goroutine, r.text)
			for _, frame := range frames {
				fmt.Fprintf(&stacks, "    %s\n        %s:%d\n", frame.Function, frame.File, frame.Line)
			}
			r.text = fmt.Sprintf("(%d) %s", len(n.Stacks), r.text)
		}
		if !r.right {
			width = max(width, utf8.RuneCountInString(r.text))
		}
	}
	for _, r := range rows {
		indent := 4
		if r.right {
			indent += width + 4
		}
		fmt.Fprintf(&text, "%*s%s\n", indent, "", r.text)
	}
	n.Text = text.String() + stacks.String()
	return n.Report
}

var nouns = [...]string{Exclusive: "lock", Shared: "lock", Section: "domain", Callback: "domain", Writing: "seqlock"}

// name gives a class's name, quoted, or else where the lock was first used.
func (n *narration) name(s *foundStep) string {
	if i := slices.Index(n.subjects, s.subject.identity); i >= 0 {
		return n.Locks[i]
	}
	base := strconv.Quote(s.subject.name)
	if s.subject.name == "" {
		base = nouns[s.subject.mode]
		if frames := s.subject.firstUse.userFrames(); len(frames) > 0 {
			base += fmt.Sprintf("@%s:%d", path.Base(frames[0].File), frames[0].Line)
		}
	}
	name := base
	for twin := 2; slices.Contains(n.Locks, name); twin++ {
		name = fmt.Sprintf("%s#%d", base, twin)
	}
	n.subjects, n.Locks = append(n.subjects, s.subject.identity), append(n.Locks, name)
	return name
}

var phrases = [...][Writing + 1]string{
	holds:   {"locks %s", "read-locks %s", "enters a read section of %s", "runs a callback of %s", "begins a write of %s"},
	waits:   {"waits for %s", "waits to read-lock %s", "waits for a grace period of %s", "waits for the callbacks of %s", "waits to read %s"},
	asserts: {"asserts that it holds %s"},
}

func (n *narration) describe(s *foundStep) string {
	return fmt.Sprintf(phrases[s.action][s.mode], n.name(s))
}

func (n *narration) headline() string {
	first, last := n.steps[0], n.steps[len(n.steps)-1]
	switch lock := n.Locks[0]; {
	case n.Kind == NotHeld:
		return fmt.Sprintf("%s is not held by goroutine %d, which asserts that it is", lock, last.goroutine)
	case n.Kind == Stuck && hasExited(first.goroutine):
		return fmt.Sprintf("deadlock: goroutine %d waits for %s, whose holder, goroutine %d, has exited", last.goroutine, lock, first.goroutine)
	case n.Kind == Stuck:
		return fmt.Sprintf("likely deadlock: goroutine %d has waited for seconds for %s, which goroutine %d holds", last.goroutine, lock, first.goroutine)
	case n.Kind == Cycle && len(n.Locks) == 1:
		return fmt.Sprintf("possible deadlock: two locks of class %s are nested, and could be in the opposite order", lock)
	case n.Kind == Cycle:
		return fmt.Sprintf("possible deadlock: a cycle in the order of waiting, %s -> %s", strings.Join(n.Locks, " -> "), lock)
	case first.mode == Shared && last.mode == Shared:
		return fmt.Sprintf("possible deadlock: a goroutine read-locks %s twice, and a writer could come in between", lock)
	}
	return fmt.Sprintf("deadlock: a goroutine %s, and then %s", n.describe(first), n.describe(last))
}

// A row is a line of the interleaving. It has no step if it is only supposed.
type row struct {
	right bool
	text  string
	step  *foundStep
}

// interleaving has the goroutine that the report is about on the right, and all others on the left.
func (n *narration) interleaving() (rows []*row) {
	seen := func(right bool, s *foundStep) *row { return &row{right, n.describe(s), s} }
	first, last := n.steps[0], n.steps[len(n.steps)-1]
	switch {
	case n.Kind == Cycle && len(n.Locks) == 1:
		return []*row{{text: "locks the second"}, seen(true, first), {text: "waits for the first"}, seen(true, last)}
	case n.Kind == Cycle:
		for parity := range 2 { // all the holds, and then all the waits
			for i := parity; i < len(n.steps); i += 2 {
				rows = append(rows, seen(i >= len(n.steps)-2, n.steps[i]))
			}
		}
		return append(rows, n.supposedWriters()...)
	case first == last:
		return []*row{seen(true, last)}
	case n.Kind == Stuck || n.Kind == NotHeld:
		return []*row{seen(false, first), seen(true, last)}
	case first.mode == Shared && last.mode == Shared:
		return []*row{seen(true, first), {text: "waits for " + n.Locks[0]}, seen(true, last)}
	}
	return []*row{seen(true, first), seen(true, last)}
}

// supposedWriters says why a reader in a cycle would wait for another reader.
func (n *narration) supposedWriters() (rows []*row) {
	for i := 1; i < len(n.steps); i += 2 {
		if wanted, held := n.steps[i], n.steps[(i+1)%len(n.steps)]; wanted.mode == Shared && held.mode == Shared {
			rows = append(rows, &row{text: "(with a writer waiting for " + n.name(wanted) + " in between)"})
		}
	}
	return rows
}
