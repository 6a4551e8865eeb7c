// Package report presents a stress run, as text for people and JSON for programs.
package report

import (
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"
)

// A Screen is where the text goes: a terminal, or a pipe or file.
type Screen struct {
	out     io.Writer
	columns func() int // nil unless out is a terminal, which may be resized
	colour  bool
}

// NewScreen honours NO_COLOR and TERM=dumb.
func NewScreen(out io.Writer) Screen {
	file, ok := out.(*os.File)
	if !ok || terminalColumns(file) == 0 || os.Getenv("TERM") == "dumb" {
		return Screen{out: out}
	}
	return Screen{out: out, columns: func() int { return terminalColumns(file) }, colour: os.Getenv("NO_COLOR") == ""}
}

// A colour is a terminal's code for it.
type colour int

const (
	red    colour = 31
	green  colour = 32
	yellow colour = 33
)

func (s Screen) paint(c colour, text string) string {
	if !s.colour {
		return text
	}
	return fmt.Sprintf("\x1b[%dm%s\x1b[0m", c, text)
}

func (s Screen) printf(format string, args ...any) { fmt.Fprintf(s.out, format, args...) }

// A table is rows of cells, the first row being the headings.
type table [][]string

func (t *table) row(cells ...string) { *t = append(*t, cells) }

// table aligns the first column left and the others right. A cell with no heading
// is a remark, and is not aligned. It writes nothing for headings alone.
func (s Screen) table(t table) {
	if len(t) == 1 {
		return
	}
	widths := make([]int, len(t[0]))
	for _, row := range t {
		for i, cell := range row[:len(widths)] {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	var text strings.Builder
	for _, row := range t {
		fmt.Fprintf(&text, "\n%-*s", widths[0], row[0])
		for i := 1; i < len(widths); i++ {
			fmt.Fprintf(&text, "  %*s", widths[i], row[i])
		}
		for _, remark := range row[len(widths):] {
			fmt.Fprintf(&text, "  %s", remark)
		}
	}
	s.printf("%s\n", text.String())
}
