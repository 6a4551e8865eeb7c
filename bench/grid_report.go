package main

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"time"
)

func (r row) isCell() bool { return r.family != family{} }

const cellFormat = "%-38s %-17s %7s %7s %9s %8s %8s %8s  %s"

func printCellHeading(w io.Writer) {
	fmt.Fprintln(w)
	printCellLine(w, "cell", "", string(rate), "ratio", string(cpuPerOp), "p50", "p99", "longest", "floors missed")
}

func printCellLine(w io.Writer, cell, contender, rate, ratio, cpu, p50, p99, longest, missed string) {
	fmt.Fprintln(w, strings.TrimRight(fmt.Sprintf(cellFormat, cell, contender, rate, ratio, cpu, p50, p99, longest, missed), " "))
}

// printCell gives each contender a line. A ratio is its rate over the standard library's.
func printCell(w io.Writer, res result) {
	cell := res.row.name
	for _, name := range res.measured(res.row.contenders()) {
		var misses []string
		for _, v := range res.verdicts() {
			if v.subject == name && v.goal.level == floor && v.outcome != met {
				misses = append(misses, fmt.Sprint(v.goal.metric, " ", formatScore(v)))
			}
		}
		wait := func(m metric) string { return formatWait(median(res.series(name, m))) }
		printCellLine(w, cell, name, formatMedian(res.series(name, rate)), formatNumber(res.ratio(name))+"×",
			formatMedian(res.series(name, cpuPerOp)), wait(p50Wait), wait(p99Wait), wait(longestWait), strings.Join(misses, ", "))
		cell = ""
	}
}

func (r result) ratio(subject string) float64 { return r.speedup(subject, r.row.peers[0].name) }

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
	family    family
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
func standings(results []result) (all []standing) {
	for _, res := range results {
		if res.row.family.meanAim == 0 {
			continue
		}
		for _, subject := range res.measured(res.row.ours) {
			i := slices.IndexFunc(all, func(s standing) bool { return s.family == res.row.family && s.subject == subject })
			if i < 0 {
				i, all = len(all), append(all, standing{family: res.row.family, subject: subject})
			}
			s, ratio := &all[i], res.ratio(subject)
			if s.ratios = append(s.ratios, ratio); ratio == slices.Min(s.ratios) {
				s.worstCell = res.row.name
			}
		}
	}
	return all
}

func printStandings(w io.Writer, results []result) {
	all := standings(results)
	if len(all) == 0 {
		return
	}
	table := newTable(w)
	defer table.Flush()
	fmt.Fprintln(table, "\nThe grid\t\tcells\tmean\taim\tworst")
	for _, s := range all {
		fmt.Fprintf(table, "%s\t%s\t%d\t%s×\t%g×\t%s× in %s\n", s.family.name, s.subject, len(s.ratios),
			formatNumber(s.mean()), s.family.meanAim, formatNumber(slices.Min(s.ratios)), s.worstCell)
	}
}
