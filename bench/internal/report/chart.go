package report

import (
	"errors"
	"fmt"
	"html"
	"math"
	"slices"
	"strings"

	"github.com/kernsync/kernsync/bench/internal/harness"
)

// The chart has no background, so its colours are mid-tones that show on white and
// on black alike. A media query would follow the system's theme, not the page's.
const (
	inkColour   = "#767d86"
	goBarColour = "#2f81d6"
	cBarColour  = "#cc7018"
)

// The layout, in pixels.
const (
	chartWidth   = 820
	peerColumn   = 290 // where peers' names end
	plotLeft     = 305
	plotRight    = 755
	plotTop      = 62
	barPitch     = 16
	barThickness = 14
	groupGap     = 8
	footerHeight = 48
)

type bar struct {
	peer    string
	speedup float64
	colour  string
}

// A barGroup is one headline row, or one standing in the grid.
type barGroup struct {
	subject, row string
	bars         []bar
}

// barsOf shows every Go peer and the best C one.
func barsOf(res harness.Result) barGroup {
	g := barGroup{subject: res.Row.Ours[0].Name, row: res.Row.Name}
	for _, peer := range res.Measured(res.Row.Peers) {
		g.bars = append(g.bars, bar{peer, res.Speedup(g.subject, peer), goBarColour})
	}
	if peer := res.Fastest(res.Row.CPeers); peer != "" {
		g.bars = append(g.bars, bar{peer, res.Speedup(g.subject, peer), cBarColour})
	}
	return g
}

// height leaves room for the two lines of the label.
func (g barGroup) height() int { return max(len(g.bars), 2)*barPitch + groupGap }

// A logAxis runs between two powers of two. On it a loss is as long as the same gain.
type logAxis struct{ low, high float64 }

func axisFor(groups []barGroup) logAxis {
	a := logAxis{-1, 1}
	for _, g := range groups {
		for _, b := range g.bars {
			a.low = min(a.low, math.Floor(math.Log2(b.speedup)))
			a.high = max(a.high, math.Ceil(math.Log2(b.speedup)))
		}
	}
	return a
}

func (a logAxis) x(speedup float64) float64 {
	return plotLeft + (plotRight-plotLeft)*(math.Log2(speedup)-a.low)/(a.high-a.low)
}

type canvas struct{ strings.Builder }

func (c *canvas) text(x float64, y int, attributes, text string) {
	fmt.Fprintf(c, "<text x=\"%.1f\" y=\"%d\" %s>%s</text>\n", x, y, attributes, html.EscapeString(text))
}

func (c *canvas) rect(x float64, y int, width float64, height int, colour string, opacity float64) {
	fmt.Fprintf(c, "<rect x=\"%.1f\" y=\"%d\" width=\"%.1f\" height=\"%d\" fill=\"%s\" opacity=\"%g\"/>\n", x, y, width, height, colour, opacity)
}

// groupsOf draws the grid if it was run, and otherwise the headline rows.
func groupsOf(results []harness.Result) (groups []barGroup, title string, keys [2]string) {
	for _, s := range standings(results) {
		groups = append(groups, barGroup{s.subject, fmt.Sprintf("%s, %d cells", s.family.Name, len(s.ratios)),
			[]bar{{"mean", s.mean(), goBarColour}, {"worst", slices.Min(s.ratios), cBarColour}}})
	}
	if groups != nil {
		return groups, "With work between the calls: how many times as fast as the standard library", [2]string{"mean", "worst cell"}
	}
	for _, res := range results {
		if IsHeadline(res.Row) {
			groups = append(groups, barsOf(res))
		}
	}
	return groups, "In empty loops: how many times as fast as each peer", [2]string{"Go peer", "best C or C++ peer"}
}

func RenderChart(_ string, _ harness.Schedule, results []harness.Result) (string, error) {
	groups, title, keys := groupsOf(results)
	if groups == nil {
		return "", errors.New("neither the grid nor a headline row was run, so there is nothing to draw")
	}
	bottom := plotTop
	for _, g := range groups {
		bottom += g.height()
	}

	var c canvas
	fmt.Fprintf(&c, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" `+
		`role="img" font-family="sans-serif" font-size="13" fill="%s">`+"\n<title>%s</title>\n",
		chartWidth, bottom+footerHeight, inkColour, title)
	c.text(10, 24, `font-size="16" font-weight="bold"`, title)
	c.legend(keys)
	axis := axisFor(groups)
	c.grid(axis, bottom)
	y := plotTop
	for _, g := range groups {
		c.group(g, axis, y)
		y += g.height()
	}
	c.text(10, bottom+footerHeight-10, `font-size="11"`, describeMachine())
	return c.String() + "</svg>\n", nil
}

func (c *canvas) legend(keys [2]string) {
	const y = 45
	c.text(10, y, `font-size="12"`, "Logarithmic scale; left of 1× the peer is faster")
	c.rect(plotLeft, y-10, 12, 12, goBarColour, 1)
	c.text(plotLeft+18, y, `font-size="12"`, keys[0])
	c.rect(plotLeft+90, y-10, 12, 12, cBarColour, 1)
	c.text(plotLeft+108, y, `font-size="12"`, keys[1])
}

func (c *canvas) grid(axis logAxis, bottom int) {
	const mostLines = 10
	step := math.Ceil((axis.high - axis.low) / mostLines)
	for power := math.Ceil(axis.low/step) * step; power <= axis.high; power += step {
		speedup := math.Exp2(power)
		label, opacity := fmt.Sprintf("%g×", speedup), 0.2
		if power < 0 {
			label = fmt.Sprintf("1/%g", 1/speedup)
		} else if power == 0 {
			opacity = 1
		}
		c.rect(axis.x(speedup)-0.5, plotTop-4, 1, bottom-plotTop-4, inkColour, opacity)
		c.text(axis.x(speedup), bottom+8, `font-size="11" text-anchor="middle"`, label)
	}
}

func (c *canvas) group(g barGroup, axis logAxis, y int) {
	const baseline = barThickness - 2
	c.text(10, y+baseline, `font-weight="bold"`, g.subject)
	c.text(10, y+baseline+16, `font-size="11"`, g.row)
	for _, b := range g.bars {
		left, right := axis.x(min(b.speedup, 1)), axis.x(max(b.speedup, 1))
		c.text(peerColumn, y+baseline, `text-anchor="end"`, b.peer)
		c.rect(left, y, max(right-left, 1), barThickness, b.colour, 1)
		c.text(right+6, y+baseline, `font-weight="bold"`, formatNumber(b.speedup)+"×")
		y += barPitch
	}
}
