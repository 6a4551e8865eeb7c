package main

import (
	"encoding/xml"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/kernsync/kernsync/internal/build"
)

// exampleResults has ours four times as fast as the Go peer and half as fast as the best C one.
func exampleResults() []result {
	taking := func(ns float64) []sample { return []sample{{timePerOp: ns, rate: 1e3 / ns, operations: 50}} }
	return []result{{
		row: row{
			name: headlineRows[0], work: "an int",
			ours:   []contender{{name: "ours"}},
			peers:  []contender{{name: "a/b <go>"}},
			cPeers: []contender{{name: "absent"}, {name: "slow C"}, {name: "fast C"}},
			goals:  []goal{floor.atLeast(3, rate, "a/b <go>")},
		},
		samples: map[string][]sample{
			"ours": taking(10), "a/b <go>": taking(40), "slow C": taking(80), "fast C": taking(5), roundTrip: taking(400),
		},
		unavailable: map[string]error{"absent": errors.New("needs libabsent-dev")},
	}}
}

func mustRender(t *testing.T, render renderer, old string, want ...string) string {
	t.Helper()
	text, err := render(old, briefly, exampleResults())
	if err != nil {
		t.Fatal(err)
	}
	for _, part := range want {
		if !strings.Contains(text, part) {
			t.Errorf("%q is not in:\n%s", part, text)
		}
	}
	return text
}

func TestBenchstatFormat(t *testing.T) {
	mustRender(t, renderBenchstat, "", "\nbuild: "+build.Name+"\n", "\nBenchmarkKfifo/single/impl=a_b_<go>-2\t50\t40 ns/op\n")
}

func TestMarkdownHasFigures(t *testing.T) {
	mustRender(t, renderMarkdown, "", "arch build "+build.Name, "round trip 400 ns", "| single | 10.0 | a/b <go> 4, C 0.5 |")
}

func TestGridIsSummedUpByMeanAndWorst(t *testing.T) {
	cells := slices.Concat(exampleResults(), exampleResults())
	cells[0].row.family, cells[1].row.family = lockFamily, lockFamily
	cells[1].row.name, cells[1].samples["ours"][0][timePerOp] = "grid/slow", 80
	text, _ := renderMarkdown("", briefly, cells)
	chart, _ := renderChart("", briefly, cells)
	if !strings.Contains(text, "| locks, 2 | ours | 1.41× | 0.50×, slow |") || !strings.Contains(chart, ">1.41×<") || !strings.Contains(chart, ">0.500×<") {
		t.Errorf("4× and 0.5× are summed up as:\n%s\n%s", text, chart)
	}
}

func TestMarkdownReplacesOnlyItsOwnTables(t *testing.T) {
	fresh := mustRender(t, renderMarkdown, "")
	got := mustRender(t, renderMarkdown, "above\n"+tablesBegin+"stale\n"+tablesEnd+"\nbelow\n")
	if want := "above\n" + fresh + "below\n"; got != want {
		t.Errorf("got:\n%s\nwant:\n%s", got, want)
	}
	mustRender(t, renderMarkdown, "prose\n", "prose\n\n"+fresh)
	if _, err := renderMarkdown(tablesBegin+"prose\n", briefly, exampleResults()); err == nil {
		t.Error("tables without an end were overwritten")
	}
}

func TestChartDrawsGainsRightAndLossesLeft(t *testing.T) {
	var chart struct {
		Rects []struct {
			X     float64 `xml:"x,attr"`
			Width float64 `xml:"width,attr"`
		} `xml:"rect"`
	}
	if err := xml.Unmarshal([]byte(mustRender(t, renderChart, "", ">4.00×<", ">0.500×<", ">fast C<")), &chart); err != nil {
		t.Fatal(err)
	}
	bars := chart.Rects[len(chart.Rects)-2:]
	gain, loss := bars[0], bars[1]
	near := func(a, b float64) bool { return a-b < 0.5 && b-a < 0.5 }
	if !near(loss.X+loss.Width, gain.X) || !near(gain.Width, 2*loss.Width) {
		t.Errorf("4× is drawn as %+v and 0.5× as %+v", gain, loss)
	}
}

func TestOneRunWritesEveryFile(t *testing.T) {
	args := strings.Fields("-rounds 1 -time 1ms -headline -run ^seqlock/")
	dir, formats := t.TempDir(), []string{"benchstat", "markdown", "svg"}
	for _, format := range formats {
		args = append(args, "-"+format, filepath.Join(dir, format))
	}
	var stdout, stderr strings.Builder
	if status := run(args, &stdout, &stderr); status != exitOK && status != exitFloorMissed {
		t.Fatalf("status %d: %s", status, &stderr)
	}
	for _, format := range formats {
		text, err := os.ReadFile(filepath.Join(dir, format))
		if err != nil || !strings.Contains(string(text), "value") || strings.Contains(string(text), "latch") {
			t.Errorf("-%s wrote %q, %v; want the headline row alone", format, text, err)
		}
	}
}

func TestEveryHeadlineIsARow(t *testing.T) {
	for _, name := range headlineRows {
		if strings.HasPrefix(name, "shm/") && shmRows() == nil {
			continue // not on this system
		}
		if !slices.ContainsFunc(allRows(), func(r row) bool { return r.name == name }) {
			t.Errorf("no row is named %s", name)
		}
	}
}
