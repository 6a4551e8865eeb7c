package litmus

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"time"
)

// A summary is the JSON of a run. Its first fields are those of an ordinary run.
type summary struct {
	Passed     bool     `json:"passed"`
	Scenarios  []result `json:"scenarios"`
	Weaknesses []string `json:"weak_evidence,omitempty"`
	Errors     []string `json:"errors,omitempty"`
}

type result struct {
	Name       string            `json:"name"`
	Ops        uint64            `json:"ops"`
	Violations uint64            `json:"violations"`
	Shape      string            `json:"shape,omitempty"`
	Allowed    bool              `json:"allowed"`
	Seen       uint64            `json:"seen"`
	Outcomes   map[string]uint64 `json:"outcomes,omitempty"`
	Skipped    string            `json:"skipped,omitempty"`

	File        string   `json:"file,omitempty"`
	Condition   string   `json:"condition,omitempty"`
	Observation string   `json:"observation,omitempty"`
	Deadlock    bool     `json:"deadlock,omitempty"`
	Weaknesses  []string `json:"weak_evidence,omitempty"`

	test    *Test
	meeting map[string]bool // the outcomes that meet the condition
	took    time.Duration
}

func resultOf(t *Test) result {
	return result{Name: t.Name, Shape: t.shape, File: t.file, Allowed: !t.Forbidden, test: t}
}

func (r *result) count(run *Run) {
	t := r.test
	r.Outcomes, r.meeting = map[string]uint64{}, map[string]bool{}
	for _, s := range run.states {
		outcome := t.describe(s)
		r.Outcomes[outcome], r.meeting[outcome] = r.Outcomes[outcome]+s.count, s.meets
	}
	if r.Ops, r.Seen = run.Counts(); t.Forbidden {
		r.Violations = r.Seen
	}
	if t.shape != "" {
		return
	}
	r.Condition = fmt.Sprintf("%s (%s)", t.question.quantifier, unbracketed(t.question.text))
	switch r.Seen {
	case 0:
		r.Observation = "Never"
	case r.Ops:
		r.Observation = "Always"
	default:
		r.Observation = "Sometimes"
	}
}

// describe writes a state as litmus7 does, with the threads' variables first.
func (t *Test) describe(s *state) string {
	if t.shape != "" {
		return t.inShapeTerms(s.values)
	}
	order := slices.Clone(t.observed)
	slices.SortFunc(order, func(a, b location) int {
		return cmp.Or(cmp.Compare(uint(a.thread), uint(b.thread)), strings.Compare(t.nameOf(a), t.nameOf(b)))
	})
	var terms []string
	for _, l := range order {
		terms = append(terms, fmt.Sprintf("%s=%s;", t.nameOf(l), t.format(s.values[slices.Index(t.observed, l)])))
	}
	for id, f := range s.faults {
		if f != noFault {
			terms = append(terms, fmt.Sprintf("Fault(P%d,%s);", id, faultNames[f]))
		}
	}
	return strings.Join(terms, " ")
}

func (r *result) print(out io.Writer) {
	if r.Shape != "" {
		r.printShape(out)
	} else {
		r.printAsLitmus7(out)
	}
}

func (r *result) printShape(out io.Writer) {
	fmt.Fprintf(out, "\n%s: %s\n", r.Name, r.Shape)
	if r.Skipped != "" {
		fmt.Fprintf(out, "  skipped: %s\n", r.Skipped)
		return
	}
	for _, o := range slices.Sorted(maps.Keys(r.Outcomes)) {
		mark := ""
		if r.meeting[o] {
			mark = "  <-"
		}
		fmt.Fprintf(out, "  %s  %11d  %7.3f%%%s\n", o, r.Outcomes[o], 100*float64(r.Outcomes[o])/float64(r.Ops), mark)
	}
	verdict := "forbidden here, and never seen"
	switch {
	case r.Violations > 0:
		verdict = fmt.Sprintf("FORBIDDEN here, but seen %d times", r.Seen)
	case r.Seen > 0:
		verdict = fmt.Sprintf("allowed here, and seen %d times", r.Seen)
	case r.Allowed:
		verdict = "allowed here, but not seen"
	}
	fmt.Fprintf(out, "  %s is %s in %d rounds\n", r.test.tellingOutcome(), verdict, r.Ops)
}

func (r *result) printAsLitmus7(out io.Writer) {
	name, quantifier := printable(r.Name), r.test.question.quantifier
	kind, positive, negative, valid := "Allowed", r.Seen, r.Ops-r.Seen, r.Seen > 0
	switch quantifier {
	case "~exists":
		kind, positive, negative, valid = "Forbidden", negative, positive, r.Seen == 0
	case "forall":
		kind, valid = "Required", negative == 0
	}
	fmt.Fprintf(out, "Test %s %s\nHistogram (%d states)\n", name, kind, len(r.Outcomes))
	for _, o := range slices.Sorted(maps.Keys(r.Outcomes)) {
		mark := ':'
		if r.meeting[o] != (quantifier == "forall") {
			mark = '*'
		}
		fmt.Fprintf(out, "%-6d%c>%s\n", r.Outcomes[o], mark, o)
	}
	answer, not := "Ok", ""
	if !valid {
		answer, not = "No", "NOT "
	}
	fmt.Fprintf(out, "%s\nWitnesses\nPositive: %d, Negative: %d\nCondition %s is %svalidated\n", answer, positive, negative, r.Condition, not)
	fmt.Fprintf(out, "Observation %s %s %d %d\nTime %[1]s %.2[5]f\n", name, r.Observation, r.Seen, r.Ops-r.Seen, r.took.Seconds())
	if r.Deadlock {
		fmt.Fprintf(out, "Deadlock %s: its threads waited for ever; the histogram is of the rounds before\n", name)
	}
	if r.Weaknesses != nil {
		fmt.Fprintf(out, "Weak evidence: %s\n", strings.Join(r.Weaknesses, ", and "))
	}
	if r.Violations > 0 {
		fmt.Fprintf(out, "FORBIDDEN: the file says Never, but its condition was seen %d times\n", r.Seen)
	}
}
