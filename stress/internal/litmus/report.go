package litmus

import (
	"fmt"
	"io"
	"maps"
	"slices"
)

// A summary is the JSON of a run. Its first fields are those of an ordinary run.
type summary struct {
	Passed    bool     `json:"passed"`
	Scenarios []result `json:"scenarios"`
}

type result struct {
	Name       string            `json:"name"`
	Ops        uint64            `json:"ops"`
	Violations uint64            `json:"violations"`
	Shape      string            `json:"shape"`
	Allowed    bool              `json:"allowed"`
	Seen       uint64            `json:"seen"`
	Outcomes   map[string]uint64 `json:"outcomes,omitempty"`
	Skipped    string            `json:"skipped,omitempty"`

	telling string
}

func (r *result) count(p *program, counts *histogram) {
	r.telling, r.Seen, r.Outcomes = p.describe(p.telling), counts[p.telling], map[string]uint64{}
	for o, n := range counts {
		if n > 0 {
			r.Outcomes[p.describe(outcome(o))] = n
			r.Ops += n
		}
	}
	if !r.Allowed {
		r.Violations = r.Seen
	}
}

func (r *result) print(out io.Writer) {
	fmt.Fprintf(out, "\n%s: %s\n", r.Name, r.Shape)
	if r.Skipped != "" {
		fmt.Fprintf(out, "  skipped: %s\n", r.Skipped)
		return
	}
	for _, o := range slices.Sorted(maps.Keys(r.Outcomes)) {
		mark := ""
		if o == r.telling {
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
	fmt.Fprintf(out, "  %s is %s in %d rounds\n", r.telling, verdict, r.Ops)
}
