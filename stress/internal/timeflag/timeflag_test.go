package timeflag

import (
	"strings"
	"testing"
	"time"
)

func TestParse(t *testing.T) {
	for text, want := range map[string]time.Duration{
		"3600": time.Hour, "0.5": time.Second / 2, "1d": 24 * time.Hour, "1.5d": 36 * time.Hour,
		"1d12h": 36 * time.Hour, "1h30m": 90 * time.Minute, "10ms": 10 * time.Millisecond, "-1s": -time.Second,
	} {
		if got, err := parse(text); got != want || err != nil {
			t.Errorf("%s is %v, %v; want %v", text, got, err, want)
		}
	}
	for text, hint := range map[string]string{
		"1h30": `"1h30m"`, "1d12": `"1d12h"`, "": "such as", "d": "such as", "1y": "such as", "999999d": "such as", "1..2": "such as",
	} {
		if _, err := parse(text); err == nil || !strings.Contains(err.Error(), hint) {
			t.Errorf("%q: %v, want an error with %s", text, err, hint)
		}
	}
}
