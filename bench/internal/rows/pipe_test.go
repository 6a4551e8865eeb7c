package rows

import (
	"io"
	"testing"

	"github.com/kernsync/kernsync/bench/internal/harness"
)

type spoiledReader struct {
	io.Reader
	spoil func(b []byte) int
}

func (r spoiledReader) Read(b []byte) (int, error) {
	n, err := r.Reader.Read(b)
	if n > 0 {
		n = r.spoil(b[:n])
	}
	return n, err
}

func TestPipeAndPairChecksCatchFaults(t *testing.T) {
	spoiling := func(load traffic, spoil func([]byte) int) func(*harness.Trial) error {
		return func(t *harness.Trial) error {
			r, w := io.Pipe()
			return load.run(t, spoiledReader{r, spoil}, w)
		}
	}
	pairOf := func(first, second int) pair {
		return pair{func() int { return 2 }, func() receipt { return receipt{}.with(first).with(second) }}
	}
	for _, faulty := range []harness.Contender{
		{Name: "lost byte", Run: spoiling(traffic{length: 16}, func(b []byte) int { return len(b) - 1 })},
		{Name: "wrong write", Run: spoiling(traffic{length: 16}, func(b []byte) int { b[0]++; return len(b) })},
		{Name: "changed byte", Run: spoiling(traffic{16, true}, func(b []byte) int { b[9]++; return len(b) })},
		{Name: "one pair out of order", Run: func(t *harness.Trial) error { return runPairs(t, pairOf(1, 2), pairOf(2, 1)) }},
	} {
		if _, err := briefly.MeasureRow(harness.Row{Ours: []harness.Contender{faulty}}); err == nil {
			t.Errorf("%s went unnoticed", faulty.Name)
		}
	}
}
