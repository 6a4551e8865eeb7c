package main

import (
	"fmt"
	"maps"
	"runtime"
	"slices"
	"strings"

	"github.com/kernsync/kernsync/internal/build"
)

// renderBenchstat gives a line to each round. "benchstat -col /impl" compares
// contenders, and "benchstat -ignore build" two builds.
func renderBenchstat(_ string, _ schedule, results []result) (string, error) {
	var b strings.Builder
	fmt.Fprintf(&b, "goos: %s\ngoarch: %s\ncpu: %s\nbuild: %s\n", runtime.GOOS, runtime.GOARCH, cpuModel(), build.Name)
	inName := strings.NewReplacer(" ", "_", "/", "_")
	for _, res := range results {
		title := strings.ToUpper(res.row.name[:1]) + res.row.name[1:]
		for _, name := range res.measured(res.row.contenders()) {
			for _, s := range res.samples[name] {
				fmt.Fprintf(&b, "Benchmark%s/impl=%s-%d\t%.0f", title, inName.Replace(name), res.row.gomaxprocs(), max(s[operations], 1))
				for _, m := range slices.Sorted(maps.Keys(s)) {
					if m != operations && m != rate {
						fmt.Fprintf(&b, "\t%.6g %s", s[m], strings.ReplaceAll(string(m), " ", "-"))
					}
				}
				b.WriteByte('\n')
			}
		}
	}
	return b.String(), nil
}
