package report

import (
	"encoding/xml"
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/kernsync/kernsync/bench/internal/harness"
	"github.com/kernsync/kernsync/internal/build"
)

// exampleResults has ours four times as fast as the Go peer and half as fast as the best C one.
func exampleResults() []harness.Result {
	taking := func(ns float64) []harness.Sample {
		return []harness.Sample{{harness.TimePerOp: ns, harness.Rate: 1e3 / ns, harness.Operations: 50}}
	}
	return []harness.Result{{
		Row: harness.Row{
			Name: HeadlineRows[0], Work: "an int",
			Ours:   []harness.Contender{{Name: "ours"}},
			Peers:  []harness.Contender{{Name: "a/b <go>"}},
			CPeers: []harness.Contender{{Name: "absent"}, {Name: "slow C"}, {Name: "fast C"}},
			Goals:  []harness.Goal{harness.Floor.AtLeast(3, harness.Rate, "a/b <go>")},
		},
		Samples: map[string][]harness.Sample{
			"ours": taking(10), "a/b <go>": taking(40), "slow C": taking(80), "fast C": taking(5), harness.RoundTrip: taking(400),
		},
		Unavailable: map[string]error{"absent": errors.New("needs libabsent-dev")},
	}}
}

func mustRender(t *testing.T, render Renderer, old string, want ...string) string {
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
	mustRender(t, RenderBenchstat, "", "\nbuild: "+build.Name+"\n", "\nBenchmarkKfifo/single/impl=a_b_<go>-2\t50\t40 ns/op\n")
}

func TestMarkdownHasFigures(t *testing.T) {
	mustRender(t, RenderMarkdown, "", "arch build "+build.Name, "round trip 400 ns", "| single | 10.0 | a/b <go> 4, C 0.5 |")
}

func TestGridIsSummedUpByMeanAndWorst(t *testing.T) {
	cells := slices.Concat(exampleResults(), exampleResults())
	cells[0].Row.Family = harness.Family{Name: "locks", MeanAim: 1}
	cells[1].Row.Family = cells[0].Row.Family
	cells[1].Row.Name, cells[1].Samples["ours"][0][harness.TimePerOp] = "grid/slow", 80
	text, _ := RenderMarkdown("", briefly, cells)
	chart, _ := RenderChart("", briefly, cells)
	if !strings.Contains(text, "| locks, 2 | ours | 1.41× | 0.50×, slow |") || !strings.Contains(chart, ">1.41×<") || !strings.Contains(chart, ">0.500×<") {
		t.Errorf("4× and 0.5× are summed up as:\n%s\n%s", text, chart)
	}
}

func TestMarkdownReplacesOnlyItsOwnTables(t *testing.T) {
	fresh := mustRender(t, RenderMarkdown, "")
	got := mustRender(t, RenderMarkdown, "above\n"+tablesBegin+"stale\n"+tablesEnd+"\nbelow\n")
	if want := "above\n" + fresh + "below\n"; got != want {
		t.Errorf("got:\n%s\nwant:\n%s", got, want)
	}
	mustRender(t, RenderMarkdown, "prose\n", "prose\n\n"+fresh)
	if _, err := RenderMarkdown(tablesBegin+"prose\n", briefly, exampleResults()); err == nil {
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
	if err := xml.Unmarshal([]byte(mustRender(t, RenderChart, "", ">4.00×<", ">0.500×<", ">fast C<")), &chart); err != nil {
		t.Fatal(err)
	}
	bars := chart.Rects[len(chart.Rects)-2:]
	gain, loss := bars[0], bars[1]
	near := func(a, b float64) bool { return a-b < 0.5 && b-a < 0.5 }
	if !near(loss.X+loss.Width, gain.X) || !near(gain.Width, 2*loss.Width) {
		t.Errorf("4× is drawn as %+v and 0.5× as %+v", gain, loss)
	}
}

var briefly = harness.Schedule{Rounds: 1, Length: time.Millisecond, Grace: harness.HangGrace}
