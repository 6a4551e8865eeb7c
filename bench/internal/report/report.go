package report

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/kernsync/kernsync/bench/internal/harness"
)

func newTable(w io.Writer) *tabwriter.Writer { return tabwriter.NewWriter(w, 0, 0, 2, ' ', 0) }

func PrintList(w io.Writer, rows []harness.Row) {
	table := newTable(w)
	defer table.Flush()
	for _, r := range rows {
		fmt.Fprintf(table, "%s\t%s\n", r.Name, r.Work)
	}
}

func PrintHeader(w io.Writer, s harness.Schedule) {
	fmt.Fprintf(w, "%s; %v\n", describeMachine(), s)
	fmt.Fprintln(w, "Figures are medians over the rounds; a spread runs from the lowest round to the highest.")
	fmt.Fprintln(w, "A ratio is the first contender's rate over this one's, taken round by round.")
}

func PrintResult(w io.Writer, res harness.Result) {
	fmt.Fprintf(w, "\n%s: %s\n", res.Row.Name, res.Row.Work)
	fmt.Fprintf(w, "  GOMAXPROCS %d, %s\n", res.Row.Gomaxprocs(), describeRoundTrip(res))
	printFigures(w, res)
	for _, name := range slices.Sorted(maps.Keys(res.Unavailable)) {
		fmt.Fprintf(w, "  %s: %v\n", name, res.Unavailable[name])
	}

	table := newTable(w)
	defer table.Flush()
	for _, v := range res.Verdicts() {
		fmt.Fprintf(table, "  %s\n", describeVerdict(v))
	}
}

func printFigures(w io.Writer, res harness.Result) {
	table := newTable(w)
	defer table.Flush()

	columns := slices.Concat([]harness.Metric{harness.Rate, harness.AllocsPerOp}, extraMetrics(res))
	fmt.Fprintf(table, "  \t%s\tspread\tratio", harness.TimePerOp)
	for _, m := range columns {
		fmt.Fprintf(table, "\t%s", m)
	}
	fmt.Fprintln(table)

	first := res.Row.Ours[0].Name
	for _, name := range res.Measured(res.Row.Contenders()) {
		times := res.Series(name, harness.TimePerOp)
		fmt.Fprintf(table, "  %s\t%s\t%s\t%s×", name, formatMedian(times), formatSpread(times), formatNumber(res.Speedup(first, name)))
		for _, m := range columns {
			fmt.Fprintf(table, "\t%s", formatMedian(res.Series(name, m)))
		}
		fmt.Fprintln(table)
	}
}

// extraMetrics returns what contenders recorded beyond the standard metrics.
func extraMetrics(res harness.Result) []harness.Metric {
	recorded := harness.Sample{}
	for _, rounds := range res.Samples {
		maps.Copy(recorded, rounds[0])
	}
	return slices.DeleteFunc(slices.Sorted(maps.Keys(recorded)), func(m harness.Metric) bool {
		return m == harness.TimePerOp || m == harness.Rate || m == harness.AllocsPerOp || m == harness.Operations ||
			m == harness.CPUPerOp && !slices.ContainsFunc(res.Row.Goals, func(g harness.Goal) bool { return g.Metric == m })
	})
}

func PrintSummary(w io.Writer, results []harness.Result) {
	total, reached := map[harness.Level]int{}, map[harness.Level]int{}
	var shortfalls []string
	for _, res := range results {
		for _, v := range res.Verdicts() {
			total[v.Goal.Level]++
			if v.Outcome == harness.Met {
				reached[v.Goal.Level]++
			} else if v.Goal.Level == harness.Floor {
				shortfalls = append(shortfalls, fmt.Sprintf("  %s\t%s\n", res.Row.Name, describeVerdict(v)))
			}
		}
	}
	printStandings(w, results)
	fmt.Fprintf(w, "\n%d of %d floors met, %d of %d aims; %s\n",
		reached[harness.Floor], total[harness.Floor], reached[harness.Aim], total[harness.Aim], describeRoundTrip(results...))

	table := newTable(w)
	defer table.Flush()
	fmt.Fprint(table, strings.Join(shortfalls, ""))
}

func describeRoundTrip(results ...harness.Result) string {
	var trips []float64
	for _, res := range results {
		trips = append(trips, res.Series(harness.RoundTrip, harness.TimePerOp)...)
	}
	text := fmt.Sprintf("%s %s ns (%s)", harness.RoundTrip, formatMedian(trips), formatSpread(trips))
	if time.Duration(slices.Max(trips)) > harness.LongestTrueRoundTrip {
		text += "; UNRELIABLE: two cores were not always free"
	}
	return text
}

// describeVerdict returns tab-separated cells.
func describeVerdict(v harness.Verdict) string {
	return fmt.Sprintf("%s\t%s\t%s\t%s\t%s", v.Goal.Level, v.Subject, v.Goal, formatScore(v), v.Outcome)
}

func formatScore(v harness.Verdict) string {
	switch {
	case v.Outcome == harness.Unmeasured:
		return "-"
	case len(v.Goal.References) > 0:
		return formatNumber(v.Value) + "×"
	default:
		return formatNumber(v.Value)
	}
}

func formatMedian(values []float64) string {
	if len(values) == 0 {
		return "-"
	}
	return formatNumber(harness.Median(values))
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
