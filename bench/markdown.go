package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/kernsync/kernsync/internal/build"
)

// Each build has its own stretch of the file, so that one page can hold several.
const (
	tablesBegin = "<!-- bench " + build.Name + " -->\n"
	tablesEnd   = "<!-- /bench " + build.Name + " -->"
)

// renderMarkdown replaces this build's tables, or appends them if there are none.
func renderMarkdown(old string, s schedule, results []result) (string, error) {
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

// markdownTables gives each package a table.
func markdownTables(s schedule, results []result) string {
	var b strings.Builder
	fmt.Fprintf(&b, "\n%s; %v; %s.\n\n", describeMachine(), s, describeRoundTrip(results...))
	b.WriteString("Times are median ns an operation. After a peer's time comes how many times as fast as it ours is.\n")
	var table string
	for _, res := range results {
		if pkg, _, _ := strings.Cut(res.row.name, "/"); pkg != table {
			table = pkg
			fmt.Fprintf(&b, "\n### %s\n\n| Row | Ours | Peers | Floors | Aims |\n|---|---|---|---|---|\n", pkg)
		}
		fmt.Fprintf(&b, "| `%s`: %s | %s | %s | %s | %s |\n", res.row.name, res.row.work,
			oursCell(res), peersCell(res), goalsCell(res, floor), goalsCell(res, aim))
	}
	return b.String() + "\n"
}

func cell(lines []string) string { return strings.Join(lines, "<br>") }

func oursCell(res result) string {
	var lines []string
	for _, name := range res.measured(res.row.ours) {
		line := fmt.Sprintf("%s **%s**", name, formatMedian(res.series(name, timePerOp)))
		for _, m := range extraMetrics(res) {
			if values := res.series(name, m); values != nil {
				line += fmt.Sprintf(", %s %s", m, formatMedian(values))
			}
		}
		lines = append(lines, line)
	}
	return cell(lines)
}

func peersCell(res result) string {
	var lines []string
	for _, peer := range slices.Concat(res.row.peers, res.row.cPeers) {
		times := res.series(peer.name, timePerOp)
		if times == nil {
			lines = append(lines, fmt.Sprintf("%s %v", peer.name, res.unavailable[peer.name]))
			continue
		}
		var ratios []string
		for _, subject := range res.measured(res.row.ours) {
			ratios = append(ratios, formatNumber(res.speedup(subject, peer.name))+"×")
		}
		lines = append(lines, fmt.Sprintf("%s %s (%s)", peer.name, formatMedian(times), strings.Join(ratios, ", ")))
	}
	return cell(lines)
}

// goalsCell lists a goal's outcomes in the order of our contenders.
func goalsCell(res result, l level) string {
	var lines []string
	for _, g := range res.row.allGoals() {
		if g.level != l {
			continue
		}
		var outcomes []string
		for _, subject := range res.row.ours {
			outcomes = append(outcomes, markdownOutcome(res.judge(subject.name, g)))
		}
		lines = append(lines, briefGoal(g)+": "+strings.Join(outcomes, ", "))
	}
	return cell(lines)
}

func briefGoal(g goal) string {
	if g.String() == noAllocation.String() {
		return "no allocation"
	}
	return strings.NewReplacer(string(rate), "rate", string(atLeast), "≥", string(atMost), "≤", bestC, "best C").Replace(g.String())
}

func markdownOutcome(v verdict) string {
	if v.outcome == missed {
		return fmt.Sprintf("**missed** (%s)", formatScore(v))
	}
	return string(v.outcome)
}
