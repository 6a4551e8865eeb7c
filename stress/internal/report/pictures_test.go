package report

import (
	"bytes"
	"encoding/base64"
	"image"
	"image/png"
	"regexp"
	"strings"
	"testing"

	"github.com/kernsync/kernsync/stress/internal/cores"
	"github.com/kernsync/kernsync/stress/internal/topology"
	"github.com/kernsync/kernsync/stress/internal/torture"
)

func twoSockets(n int) (cpus topology.CPUs) {
	for i := range n {
		cpus = append(cpus, topology.CPU{ID: i, Package: 2 * i / n, Node: 2 * i / n, Cache: i / 16, Core: i / 2})
	}
	return cpus
}

func TestHeatMapFitsAndShowsASlowPairWithoutColour(t *testing.T) {
	for n := 2; n <= 256; n += 1 + n/8 {
		m := cores.Matrix{CPUs: twoSockets(n)}
		for _, a := range m.CPUs {
			row := make([]float64, n)
			for j, b := range m.CPUs {
				if a != b {
					row[j] = 50 + 20*float64(topology.Between(a, b))
				}
			}
			m.RoundTrips = append(m.RoundTrips, row)
		}
		m.RoundTrips[0][n-1], m.RoundTrips[n-1][0] = 7777, 7777
		var out strings.Builder
		NewScreen(&out).HeatMap("host", m)
		rows := regexp.MustCompile(`(?m)^ *\d+ [-\d ]+$`).FindAllString(out.String(), -1)
		if len(rows) < 2 || len(rows[0]) > 80 || !regexp.MustCompile(`(9|7777)$`).MatchString(rows[0]) || strings.Contains(out.String(), "\x1b") {
			t.Fatalf("%d CPUs:\n%s", n, &out)
		}
		slow, mark := 0, "9"
		if n <= mostInFigures {
			mark = "7777"
		}
		for _, row := range rows {
			_, cells, _ := strings.Cut(strings.TrimSpace(row), " ")
			slow += strings.Count(cells, mark)
		}
		if slow != 2 {
			t.Fatalf("%d CPUs: %d cells look slow, want the pair's two:\n%s", n, slow, &out)
		}
	}
}

func TestPageKeepsTextAsTextAndDrawsThePairs(t *testing.T) {
	const markup = "<script>alert(1)</script>"
	var out strings.Builder
	err := HTML(&out, Run{
		Host:   Host{Name: markup},
		Config: torture.Config{Host: topology.Host{CPUs: twoSockets(4), CanBind: true}},
		Summary: torture.Summary{
			Planned: 2, Met: map[topology.Pair]int{{0, 1}: 1},
			Results: []torture.Result{{Name: "a", Violations: 1, Details: []string{markup}, CPUs: []int{1, 3}}, {Name: "b", Skipped: markup}},
		},
	})
	page := out.String()
	if err != nil || strings.Contains(page, "<script") || !strings.Contains(page, "Seen: &lt;script") || !strings.Contains(page, "1 of 6 pairs") {
		t.Fatalf("%v:\n%s", err, page)
	}
	encoded := regexp.MustCompile(`base64,([^"]*)`).FindStringSubmatch(strings.ReplaceAll(page, "&#43;", "+"))[1]
	file, _ := base64.StdEncoding.DecodeString(encoded)
	picture, err := png.Decode(bytes.NewReader(file))
	if want := []byte{0, 2, 1, 1, 2, 0, 1, 3, 1, 1, 0, 1, 1, 3, 1, 0}; err != nil || !bytes.Equal(picture.(*image.Paletted).Pix, want) {
		t.Errorf("the picture is %v, %v; want %v", picture, err, want)
	}
}
