// Package timeflag reads a length of time as Go writes it, or as stress-ng does.
package timeflag

import (
	"errors"
	"flag"
	"fmt"
	"regexp"
	"time"
)

// Var is flags.DurationVar, but also takes days, as in 1d12h, and bare seconds.
func Var(flags *flag.FlagSet, d *time.Duration, name string, initial time.Duration, usage string) {
	*d = initial
	flags.Var((*value)(d), name, usage)
}

type value time.Duration

func (v *value) String() string { return time.Duration(*v).String() }

func (v *value) Set(text string) error {
	d, err := parse(text)
	*v = value(d)
	return err
}

var (
	bare     = regexp.MustCompile(`^-?[\d.]+$`)
	withDays = regexp.MustCompile(`^([\d.]+)d(\d.*)?$`)
	unitless = regexp.MustCompile(`([dhm])\d+$`)
)

func parse(text string) (time.Duration, error) {
	if m := unitless.FindStringSubmatch(text); m != nil {
		return 0, fmt.Errorf("the last number needs a unit, as in %q", text+map[string]string{"d": "h", "h": "m", "m": "s"}[m[1]])
	}
	days, rest := "0", text
	if m := withDays.FindStringSubmatch(text); m != nil {
		days, rest = m[1], "0s"+m[2]
	} else if bare.MatchString(text) {
		rest += "s"
	}
	const longest = 100 * 365 * 24 * time.Hour
	hours, dayErr := time.ParseDuration(days + "h")
	d, err := time.ParseDuration(rest)
	if dayErr != nil || err != nil || hours > longest/24 || d > longest {
		return 0, errors.New("use a time such as 90s, 1h30m, 1d or 3600")
	}
	return 24*hours + d, nil
}
