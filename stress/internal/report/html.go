package report

import (
	"bytes"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"image"
	"image/color"
	"image/png"
	"io"
	"strings"
	"time"

	"github.com/kernsync/kernsync/stress/internal/topology"
	"github.com/kernsync/kernsync/stress/internal/torture"
)

//go:embed page.html
var pageSource string

type page struct {
	Run
	Verdict, Tone string
	Coverage      string
	Pairs         template.URL
	Groups        []cpuGroup
	Scenarios     []scenarioRow
	Tables        []table
}

type scenarioRow struct {
	Cells []string
	Line  string // the points of its rate over time
	Peak  string
}

// A cpuGroup labels a stretch of the picture's sides.
type cpuGroup struct {
	List string
	Size int
}

// HTML writes the run as one page that needs no other file.
func HTML(out io.Writer, r Run) error {
	s := r.Summary
	tone, _ := verdict(s)
	p := page{
		Run: r, Verdict: Verdict(s), Tone: map[colour]string{red: "bad", green: "good", yellow: "weak"}[tone],
		Coverage: coverage(s, r.Config.Host),
	}
	for i, cells := range scenarioTable(s.Results)[1:] {
		line, peak := sparkline(s.Results[i].Rates.Points, s.Elapsed)
		p.Scenarios = append(p.Scenarios, scenarioRow{cells, line, abbreviate(peak)})
	}
	for _, t := range []table{lockTable(s.Results), ageTable(s.Results), trendTable(s)} {
		if len(t) > 1 {
			p.Tables = append(p.Tables, t)
		}
	}
	if cpus := r.Config.Host.CPUs; len(cpus) > 1 {
		p.Pairs = pairPicture(cpus, s)
		const mostLabels = 16
		within := topology.SameCore
		for cpus.Groups(within) > mostLabels {
			within++
		}
		for _, b := range bandsOf(cpus, len(cpus), within) {
			p.Groups = append(p.Groups, cpuGroup{topology.FormatList(cpus[b.from:b.to].IDs()), b.to - b.from})
		}
	}
	t, err := template.New("page").Funcs(template.FuncMap{"failure": failureText}).Parse(pageSource)
	if err != nil {
		return err
	}
	return t.Execute(out, p)
}

// sparkline scales the rates to a box of 300 by 24, from zero to their peak.
func sparkline(rates []torture.Rate, elapsed time.Duration) (points string, peak float64) {
	for _, r := range rates {
		peak = max(peak, r.PerSecond())
	}
	var line strings.Builder
	for _, r := range rates {
		fmt.Fprintf(&line, "%.1f,%.1f ", 300*r.At.Seconds()/max(elapsed.Seconds(), 1e-9), 24-24*r.PerSecond()/max(peak, 1))
	}
	if len(rates) == 1 { // a line from a point to itself shows as a dot
		line.WriteString(line.String())
	}
	return line.String(), peak
}

// The colours of page.html's legend.
var pairColours = color.Palette{
	color.Transparent, color.RGBA{0xd0, 0xd4, 0xda, 0xff}, color.RGBA{0x2f, 0x81, 0xd6, 0xff}, color.RGBA{0xd6, 0x3b, 0x2f, 0xff},
}

// pairPicture has a pixel for each pair, and one on the diagonal for each CPU.
func pairPicture(cpus topology.CPUs, s torture.Summary) template.URL {
	const uncovered, covered, failed = 1, 2, 3
	failures := map[topology.Pair]bool{}
	for _, r := range s.Failures() {
		if r.CPUs != nil {
			failures[topology.PairOf(r.CPUs[0], r.CPUs[len(r.CPUs)-1])] = true
		}
	}
	picture := image.NewPaletted(image.Rect(0, 0, len(cpus), len(cpus)), pairColours)
	for y, a := range cpus {
		for x, b := range cpus {
			switch pair := topology.PairOf(a.ID, b.ID); {
			case failures[pair]:
				picture.SetColorIndex(x, y, failed)
			case s.Met[pair] > 0:
				picture.SetColorIndex(x, y, covered)
			case x != y:
				picture.SetColorIndex(x, y, uncovered)
			}
		}
	}
	var file bytes.Buffer
	png.Encode(&file, picture) // it fails only for an empty picture
	return template.URL("data:image/png;base64," + base64.StdEncoding.EncodeToString(file.Bytes()))
}
