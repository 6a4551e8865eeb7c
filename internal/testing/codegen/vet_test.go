package codegen

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"
)

func TestVetObjectsToCopies(t *testing.T) {
	t.Parallel()
	dependOnSources(t, "amd64", "./testdata/copies")
	source, err := os.ReadFile("testdata/copies/copies.go")
	if err != nil {
		t.Fatal(err)
	}
	report, vetErr := goCommand(t, "amd64", "vet", "./testdata/copies").CombinedOutput()
	for i, line := range strings.Split(string(source), "\n") {
		objection := regexp.MustCompile(fmt.Sprintf(`copies\.go:%d:.* passes lock by value`, i+1))
		if strings.HasPrefix(line, "func") && !objection.Match(report) {
			t.Errorf("no objection to %s", line)
		}
	}
	if t.Failed() {
		t.Logf("go vet: %v\n%s", vetErr, report)
	}
}
