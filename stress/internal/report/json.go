package report

import (
	"encoding/json"
	"io"
	"strings"

	"github.com/kernsync/kernsync/stress/internal/torture"
)

// Scripts depend on these fields: none may be renamed or removed.
type (
	jsonRun struct {
		Passed     bool           `json:"passed"`
		Seconds    float64        `json:"seconds"`
		HeapBytes  jsonTrend      `json:"heap_bytes"`
		Goroutines jsonTrend      `json:"goroutines"`
		Seed       uint64         `json:"seed"`
		Host       Host           `json:"host"`
		CPUPairs   jsonCoverage   `json:"cpu_pairs"`
		Weaknesses []string       `json:"weak_evidence,omitempty"`
		Scenarios  []jsonScenario `json:"scenarios"`
	}
	jsonCoverage struct {
		Covered int `json:"covered"`
		Total   int `json:"total"`
	}
	jsonTrend struct {
		First uint64 `json:"first"`
		Last  uint64 `json:"last"`
		Peak  uint64 `json:"peak"`
	}
	jsonScenario struct {
		Name       string `json:"name"`
		Ops        uint64 `json:"ops"`
		Violations int    `json:"violations"`
		Skipped    string `json:"skipped,omitempty"`
		Failure    string `json:"failure,omitempty"`
		CPUs       []int  `json:"cpus,omitempty"`
		Blame      string `json:"blame,omitempty"`
	}
	jsonSelftest struct {
		Passed    bool          `json:"passed"`
		Scenarios []jsonFinding `json:"scenarios"`
	}
	jsonFinding struct {
		jsonScenario
		Flaw    string          `json:"flaw"`
		Outcome torture.Outcome `json:"outcome"`
		Seconds float64         `json:"seconds"`
	}
)

// JSON writes the summary as one object.
func JSON(out io.Writer, r Run) error {
	s := r.Summary
	run := jsonRun{
		Passed:     s.Passed(),
		Seconds:    seconds(s.Elapsed),
		HeapBytes:  jsonTrend(s.HeapBytes),
		Goroutines: jsonTrend(s.Goroutines),
		Seed:       r.Config.Seed,
		Host:       r.Host,
		CPUPairs:   jsonCoverage{len(s.Met), r.Config.Host.CPUs.PairCount()},
		Weaknesses: s.Weaknesses,
		Scenarios:  make([]jsonScenario, len(s.Results)),
	}
	for i, result := range s.Results {
		run.Scenarios[i] = jsonScenarioOf(result)
	}
	return json.NewEncoder(out).Encode(run)
}

func jsonScenarioOf(r torture.Result) jsonScenario {
	return jsonScenario{
		Name: r.Name, Ops: r.Ops, Violations: r.Violations, Skipped: r.Skipped,
		Failure: strings.Join(r.Details, "\n"), CPUs: r.CPUs, Blame: r.Blame,
	}
}
