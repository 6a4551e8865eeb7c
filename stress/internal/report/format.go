package report

import (
	"fmt"
	"time"
)

func plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

func abbreviate(n float64) string {
	if n < 999.5 {
		return fmt.Sprintf("%.0f", n)
	}
	prefixes := "kMGT"
	for n /= 1000; n >= 999.95 && len(prefixes) > 1; n /= 1000 {
		prefixes = prefixes[1:]
	}
	return fmt.Sprintf("%.1f%c", n, prefixes[0])
}

// roughly keeps two significant digits.
func roughly(d time.Duration) string {
	unit := time.Nanosecond
	for d/unit >= 100 {
		unit *= 10
	}
	return d.Round(unit).String()
}

func seconds(d time.Duration) float64 { return float64(d.Milliseconds()) / 1000 }

func mebibytes(bytes uint64) string { return fmt.Sprintf("%.2f MiB", float64(bytes)/(1<<20)) }
