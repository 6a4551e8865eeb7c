package report

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/kernsync/kernsync/bench/internal/harness"
)

const cellFormat = "%-38s %-17s %7s %7s %9s %8s %8s %8s  %s"

func PrintCellHeading(w io.Writer) {
	fmt.Fprintln(w)
	printCellLine(w, "cell", "", string(harness.Rate), "ratio", string(harness.CPUPerOp), "p50", "p99", "longest", "floors missed")
}

func printCellLine(w io.Writer, cell, contender, rate, ratio, cpu, p50, p99, longest, missed string) {
	fmt.Fprintln(w, strings.TrimRight(fmt.Sprintf(cellFormat, cell, contender, rate, ratio, cpu, p50, p99, longest, missed), " "))
}

// PrintCell gives each contender a line. A ratio is its rate over the standard library's.
func PrintCell(w io.Writer, res harness.Result) {
	cell := res.Row.Name
	for _, name := range res.Measured(res.Row.Contenders()) {
		var misses []string
		for _, v := range res.Verdicts() {
			if v.Subject == name && v.Goal.Level == harness.Floor && v.Outcome != harness.Met {
				misses = append(misses, fmt.Sprint(v.Goal.Metric, " ", formatScore(v)))
			}
		}
		wait := func(m harness.Metric) string { return formatWait(harness.Median(res.Series(name, m))) }
		printCellLine(w, cell, name, formatMedian(res.Series(name, harness.Rate)), formatNumber(res.Ratio(name))+"×",
			formatMedian(res.Series(name, harness.CPUPerOp)), wait(harness.P50Wait), wait(harness.P99Wait), wait(harness.LongestWait), strings.Join(misses, ", "))
		cell = ""
	}
}

func formatWait(ns float64) string {
	switch d := time.Duration(ns); {
	case d >= time.Millisecond:
		return formatNumber(ns/1e6) + "ms"
	case d >= time.Microsecond:
		return formatNumber(ns/1e3) + "µs"
	default:
		return d.String()
	}
}

// A standing is how one of ours did over the cells of a family.
type standing struct {
	family    harness.Family
	subject   string
	ratios    []float64
	worstCell string
}

// mean is geometric, so that twice as fast and half as fast cancel out.
func (s standing) mean() float64 {
	var logs float64
	for _, ratio := range s.ratios {
		logs += math.Log(ratio)
	}
	return math.Exp(logs / float64(len(s.ratios)))
}

// standings leaves out the latency cells, in which the sender sets the rate.
func standings(results []harness.Result) (all []standing) {
	for _, res := range results {
		if res.Row.Family.MeanAim == 0 {
			continue
		}
		for _, subject := range res.Measured(res.Row.Ours) {
			i := slices.IndexFunc(all, func(s standing) bool { return s.family == res.Row.Family && s.subject == subject })
			if i < 0 {
				i, all = len(all), append(all, standing{family: res.Row.Family, subject: subject})
			}
			s, ratio := &all[i], res.Ratio(subject)
			if s.ratios = append(s.ratios, ratio); ratio == slices.Min(s.ratios) {
				s.worstCell = res.Row.Name
			}
		}
	}
	return all
}

func printStandings(w io.Writer, results []harness.Result) {
	all := standings(results)
	if len(all) == 0 {
		return
	}
	table := newTable(w)
	defer table.Flush()
	fmt.Fprintln(table, "\nThe grid\t\tcells\tmean\taim\tworst")
	for _, s := range all {
		fmt.Fprintf(table, "%s\t%s\t%d\t%s×\t%g×\t%s× in %s\n", s.family.Name, s.subject, len(s.ratios),
			formatNumber(s.mean()), s.family.MeanAim, formatNumber(slices.Min(s.ratios)), s.worstCell)
	}
}
