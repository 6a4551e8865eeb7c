package report

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/kernsync/kernsync/stress/internal/cores"
	"github.com/kernsync/kernsync/stress/internal/topology"
)

// heatColours run from blue to red, and are all light enough for black digits.
var heatColours = [10]int{75, 81, 87, 122, 156, 191, 226, 220, 208, 203}

// Up to this many CPUs, each cell has room for its nanoseconds.
const mostInFigures = 12

// A heatScale is logarithmic, so that one far pair does not flatten the rest.
type heatScale struct{ least, most float64 }

func (h heatScale) level(ns float64) int {
	if h.most <= h.least {
		return 0
	}
	return min(int(10*math.Log(ns/h.least)/math.Log(h.most/h.least)), 9)
}

func (h heatScale) floorOf(level int) float64 {
	return h.least * math.Pow(h.most/h.least, float64(level)/10)
}

// HeatMap draws the matrix, with a gap between groups of CPUs, and then sums it up by distance.
func (s Screen) HeatMap(host string, m cores.Matrix) {
	s.printf("%s\n%v\n\n", host, m.CPUs)
	byDistance := map[topology.Distance][]float64{}
	scale := heatScale{least: math.Inf(1)}
	for i, a := range m.CPUs {
		for j, b := range m.CPUs[:i] {
			ns, d := max(m.RoundTrips[i][j], 1), topology.Between(a, b)
			byDistance[d] = append(byDistance[d], ns)
			scale = heatScale{min(scale.least, ns), max(scale.most, ns)}
		}
	}
	switch {
	case len(m.CPUs) < 2:
		s.printf("One CPU makes no pair.\n")
		return
	case len(m.CPUs) <= mostInFigures:
		s.heatInFigures(m, scale)
	default:
		s.heatInDigits(m, scale)
	}
	t := table{{"PAIRS IN", "COUNT", "LEAST NS", "MEDIAN", "MOST"}}
	for d := range topology.OtherPackage + 1 {
		if trips := byDistance[d]; trips != nil {
			slices.Sort(trips)
			ns := func(i int) string { return fmt.Sprintf("%.0f", trips[i]) }
			t.row(d.String(), fmt.Sprint(len(trips)), ns(0), ns(len(trips)/2), ns(len(trips)-1))
		}
	}
	s.table(t)
}

func (s Screen) heat(level int, text string) string {
	if !s.colour {
		return text
	}
	return fmt.Sprintf("\x1b[30;48;5;%dm%s\x1b[0m", heatColours[level], text)
}

// A band is the CPUs that share a row and a column, by their places.
type band struct {
	from, to int
	gap      bool // before it
}

// bandsOf parts the CPUs into bands of up to size, and into groups wherever they are more than a distance apart.
func bandsOf(cpus topology.CPUs, size int, within topology.Distance) (bands []band) {
	for i := range cpus {
		gap := i > 0 && topology.Between(cpus[i-1], cpus[i]) > within
		if last := len(bands) - 1; last >= 0 && !gap && bands[last].to-bands[last].from < size {
			bands[last].to++
		} else {
			bands = append(bands, band{i, i + 1, gap})
		}
	}
	return bands
}

func (s Screen) grid(bands []band, label func(band) string, cell func(row, column band) string) {
	for _, row := range bands {
		var line strings.Builder
		if row.gap {
			line.WriteByte('\n')
		}
		line.WriteString(label(row))
		for _, column := range bands {
			if column.gap {
				line.WriteByte(' ')
			}
			line.WriteString(cell(row, column))
		}
		s.printf("%s\n", line.String())
	}
}

func (s Screen) heatInFigures(m cores.Matrix, scale heatScale) {
	bands, width := bandsOf(m.CPUs, 1, topology.SameCache), max(len(fmt.Sprintf("%.0f", scale.most))+1, 5)
	s.printf("Round trip in ns\nCPU ")
	for _, b := range bands {
		if b.gap {
			s.printf(" ")
		}
		s.printf("%*d", width, m.CPUs[b.from].ID)
	}
	s.printf("\n")
	s.grid(bands, func(b band) string { return fmt.Sprintf("%3d ", m.CPUs[b.from].ID) }, func(row, column band) string {
		if row == column {
			return fmt.Sprintf("%*s", width, "-")
		}
		ns := max(m.RoundTrips[row.from][column.from], 1)
		return s.heat(scale.level(ns), fmt.Sprintf("%*.0f", width, ns))
	})
}

func (s Screen) heatInDigits(m cores.Matrix, scale heatScale) {
	const labelWidth = 5
	room := 80 - labelWidth
	if s.columns != nil {
		room = max(s.columns()-labelWidth, 16)
	}
	within := topology.SameCache
	for m.CPUs.Groups(within) > room/4 {
		within++
	}
	size := 1
	for len(bandsOf(m.CPUs, size, within))+m.CPUs.Groups(within)-1 > room {
		size *= 2
	}
	s.printf("Rows and columns are in the same order, each for %s, from the one named. A cell has its slowest pair.\n", plural(size, "CPU"))
	s.grid(bandsOf(m.CPUs, size, within), func(b band) string { return fmt.Sprintf("%*d ", labelWidth-1, m.CPUs[b.from].ID) }, func(row, column band) string {
		slowest := 0.0
		for _, trips := range m.RoundTrips[row.from:row.to] {
			slowest = max(slowest, slices.Max(trips[column.from:column.to]))
		}
		if slowest == 0 {
			return "-"
		}
		level := scale.level(max(slowest, 1))
		return s.heat(level, fmt.Sprint(level))
	})
	s.printf("\nRound trips from so many ns:\n")
	for level := range heatColours {
		s.printf(" %s=%.0f", s.heat(level, fmt.Sprint(level)), scale.floorOf(level))
	}
	s.printf("\n")
}

// CoresJSON writes the matrix as one object.
func CoresJSON(out io.Writer, m cores.Matrix) error {
	return json.NewEncoder(out).Encode(struct {
		CPUs       []int       `json:"cpus"`
		RoundTrips [][]float64 `json:"round_trip_ns"`
	}{m.CPUs.IDs(), m.RoundTrips})
}
