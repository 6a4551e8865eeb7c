package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/kernsync/kernsync/bench/internal/harness"
	"github.com/kernsync/kernsync/internal/build"
)

// Each build has its own stretch of the file, so that one page can hold several.
const (
	tablesBegin = "<!-- bench " + build.Name + " -->\n"
	tablesEnd   = "<!-- /bench " + build.Name + " -->"
)

// RenderMarkdown replaces this build's tables, or appends them if there are none.
func RenderMarkdown(old string, s harness.Schedule, results []harness.Result) (string, error) {
	before, rest, begun := strings.Cut(old, tablesBegin)
	_, after, ended := strings.Cut(rest, tablesEnd)
	switch {
	case begun && !ended:
		return "", fmt.Errorf("the line %s is missing", tablesEnd)
	case !begun && old != "":
		before, after = old+"\n", "\n"
	case !begun:
		after = "\n"
	}
	return before + tablesBegin + markdownTables(s, results) + tablesEnd + after, nil
}

// markdownTables sums up the grid, and gives each package a table.
func markdownTables(s harness.Schedule, results []harness.Result) string {
	var b strings.Builder
	fmt.Fprintf(&b, "\n%s; %v; %s.\n", describeMachine(), s, describeRoundTrip(results...))
	if all := standings(results); all != nil {
		b.WriteString("\n### The grid\n\n| Cells | Ours | Mean | Worst |\n|---|---|---|---|\n")
		for _, s := range all {
			fmt.Fprintf(&b, "| %s, %d | %s | %.2f× | %.2f×, %s |\n", s.family.Name, len(s.ratios), s.subject, s.mean(),
				slices.Min(s.ratios), strings.TrimPrefix(s.worstCell, "grid/"))
		}
	}
	var table string
	for _, res := range results {
		if res.Row.IsCell() {
			continue
		}
		pkg, what, _ := strings.Cut(res.Row.Name, "/")
		if pkg != table {
			table = pkg
			fmt.Fprintf(&b, "\n### %s\n\n| Row | ns | Times as fast as |\n|---|---|---|\n", pkg)
		}
		fmt.Fprintf(&b, "| %s | %s | %s |\n", what, oursCell(res), peersCell(res))
	}
	return b.String() + "\n"
}

// oursCell names our contenders only if there are several.
func oursCell(res harness.Result) string {
	var parts []string
	for _, name := range res.Measured(res.Row.Ours) {
		part := formatMedian(res.Series(name, harness.TimePerOp))
		if len(res.Row.Ours) > 1 {
			part = name + " " + part
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, ", ")
}

// peersCell sets the first of ours against each Go peer, and against the best C one.
func peersCell(res harness.Result) string {
	var parts []string
	for _, b := range barsOf(res).bars {
		name := b.peer
		if b.colour == cBarColour {
			name = "C"
		}
		parts = append(parts, fmt.Sprintf("%s %s", name, formatRatio(b.speedup)))
	}
	return strings.Join(parts, ", ")
}

// formatRatio gives the two digits that one run can vouch for.
func formatRatio(ratio float64) string {
	if ratio >= 10 {
		return fmt.Sprintf("%.0f", ratio)
	}
	return fmt.Sprintf("%.2g", ratio)
}
