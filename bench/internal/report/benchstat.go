package report

import (
	"fmt"
	"maps"
	"runtime"
	"slices"
	"strings"

	"github.com/kernsync/kernsync/bench/internal/harness"
	"github.com/kernsync/kernsync/internal/build"
)

// RenderBenchstat gives a line to each round. "benchstat -col /impl" compares
// contenders, and "benchstat -ignore build" two builds.
func RenderBenchstat(_ string, _ harness.Schedule, results []harness.Result) (string, error) {
	var b strings.Builder
	fmt.Fprintf(&b, "goos: %s\ngoarch: %s\ncpu: %s\nbuild: %s\n", runtime.GOOS, runtime.GOARCH, cpuModel(), build.Name)
	inName := strings.NewReplacer(" ", "_", "/", "_")
	for _, res := range results {
		title := strings.ToUpper(res.Row.Name[:1]) + res.Row.Name[1:]
		for _, name := range res.Measured(res.Row.Contenders()) {
			for _, s := range res.Samples[name] {
				fmt.Fprintf(&b, "Benchmark%s/impl=%s-%d\t%.0f", title, inName.Replace(name), res.Row.Gomaxprocs(), max(s[harness.Operations], 1))
				for _, m := range slices.Sorted(maps.Keys(s)) {
					if m != harness.Operations && m != harness.Rate {
						fmt.Fprintf(&b, "\t%.6g %s", s[m], strings.ReplaceAll(string(m), " ", "-"))
					}
				}
				b.WriteByte('\n')
			}
		}
	}
	return b.String(), nil
}
