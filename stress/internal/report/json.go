package report

import (
	"encoding/json"
	"io"
)

// Scripts depend on these fields: none may be renamed or removed.
type (
	jsonRun struct {
		Passed    bool           `json:"passed"`
		Scenarios []jsonScenario `json:"scenarios"`
	}
	jsonScenario struct {
		Name       string `json:"name"`
		Ops        uint64 `json:"ops"`
		Violations int    `json:"violations"`
	}
)

// JSON writes the summary as one object.
func JSON(out io.Writer, s Summary) error {
	run := jsonRun{Passed: s.Passed(), Scenarios: make([]jsonScenario, len(s.Results))}
	for i, result := range s.Results {
		run.Scenarios[i] = jsonScenario{Name: result.Name, Ops: result.Ops, Violations: result.Violations}
	}
	return json.NewEncoder(out).Encode(run)
}
