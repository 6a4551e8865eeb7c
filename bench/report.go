package main

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"
	"time"
)

func newTable(w io.Writer) *tabwriter.Writer { return tabwriter.NewWriter(w, 0, 0, 2, ' ', 0) }

func printList(w io.Writer, rows []row) {
	table := newTable(w)
	defer table.Flush()
	for _, r := range rows {
		fmt.Fprintf(table, "%s\t%s\n", r.name, r.work)
	}
}

func printHeader(w io.Writer, s schedule) {
	fmt.Fprintf(w, "%s; %v\n", describeMachine(), s)
	fmt.Fprintln(w, "Figures are medians over the rounds; a spread runs from the lowest round to the highest.")
	fmt.Fprintln(w, "A ratio is the first contender's rate over this one's, taken round by round.")
}

func printResult(w io.Writer, res result) {
	fmt.Fprintf(w, "\n%s: %s\n", res.row.name, res.row.work)
	fmt.Fprintf(w, "  GOMAXPROCS %d, %s\n", res.row.gomaxprocs(), describeRoundTrip(res))
	printFigures(w, res)
	for _, name := range slices.Sorted(maps.Keys(res.unavailable)) {
		fmt.Fprintf(w, "  %s: %v\n", name, res.unavailable[name])
	}

	table := newTable(w)
	defer table.Flush()
	for _, v := range res.verdicts() {
		fmt.Fprintf(table, "  %s\n", describeVerdict(v))
	}
}

func printFigures(w io.Writer, res result) {
	table := newTable(w)
	defer table.Flush()

	columns := slices.Concat([]metric{rate, allocsPerOp}, extraMetrics(res))
	fmt.Fprintf(table, "  \t%s\tspread\tratio", timePerOp)
	for _, m := range columns {
		fmt.Fprintf(table, "\t%s", m)
	}
	fmt.Fprintln(table)

	first := res.row.ours[0].name
	for _, name := range res.measured(res.row.contenders()) {
		times := res.series(name, timePerOp)
		fmt.Fprintf(table, "  %s\t%s\t%s\t%s×", name, formatMedian(times), formatSpread(times), formatNumber(res.speedup(first, name)))
		for _, m := range columns {
			fmt.Fprintf(table, "\t%s", formatMedian(res.series(name, m)))
		}
		fmt.Fprintln(table)
	}
}

// extraMetrics returns what contenders recorded beyond the standard metrics.
func extraMetrics(res result) []metric {
	recorded := sample{}
	for _, rounds := range res.samples {
		maps.Copy(recorded, rounds[0])
	}
	return slices.DeleteFunc(slices.Sorted(maps.Keys(recorded)), func(m metric) bool {
		return m == timePerOp || m == rate || m == allocsPerOp || m == operations ||
			m == cpuPerOp && !slices.ContainsFunc(res.row.goals, func(g goal) bool { return g.metric == m })
	})
}

func printSummary(w io.Writer, results []result) {
	total, reached := map[level]int{}, map[level]int{}
	var shortfalls []string
	for _, res := range results {
		for _, v := range res.verdicts() {
			total[v.goal.level]++
			if v.outcome == met {
				reached[v.goal.level]++
			} else if v.goal.level == floor {
				shortfalls = append(shortfalls, fmt.Sprintf("  %s\t%s\n", res.row.name, describeVerdict(v)))
			}
		}
	}
	printStandings(w, results)
	fmt.Fprintf(w, "\n%d of %d floors met, %d of %d aims; %s\n",
		reached[floor], total[floor], reached[aim], total[aim], describeRoundTrip(results...))

	table := newTable(w)
	defer table.Flush()
	fmt.Fprint(table, strings.Join(shortfalls, ""))
}

func describeRoundTrip(results ...result) string {
	var trips []float64
	for _, res := range results {
		trips = append(trips, res.series(roundTrip, timePerOp)...)
	}
	text := fmt.Sprintf("%s %s ns (%s)", roundTrip, formatMedian(trips), formatSpread(trips))
	if time.Duration(slices.Max(trips)) > longestTrueRoundTrip {
		text += "; UNRELIABLE: two cores were not always free"
	}
	return text
}

// describeVerdict returns tab-separated cells.
func describeVerdict(v verdict) string {
	return fmt.Sprintf("%s\t%s\t%s\t%s\t%s", v.goal.level, v.subject, v.goal, formatScore(v), v.outcome)
}

func formatScore(v verdict) string {
	switch {
	case v.outcome == unmeasured:
		return "-"
	case len(v.goal.references) > 0:
		return formatNumber(v.value) + "×"
	default:
		return formatNumber(v.value)
	}
}

func formatMedian(values []float64) string {
	if len(values) == 0 {
		return "-"
	}
	return formatNumber(median(values))
}

func formatSpread(values []float64) string {
	return formatNumber(slices.Min(values)) + "-" + formatNumber(slices.Max(values))
}

// formatNumber gives about three significant digits and never an exponent.
func formatNumber(x float64) string {
	switch {
	case x >= 100:
		return fmt.Sprintf("%.0f", x)
	case x >= 10:
		return fmt.Sprintf("%.1f", x)
	case x >= 1:
		return fmt.Sprintf("%.2f", x)
	default:
		return fmt.Sprintf("%.3f", x)
	}
}
