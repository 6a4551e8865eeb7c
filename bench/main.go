// Bench compares kernsync with its peers and says which speed goals are met.
//
// Usage:
//
//	go run . [-run REGEXP] [-headline] [-huge] [-rounds 5] [-time 50ms] [-list]
//	         [-benchstat FILE] [-markdown FILE] [-svg FILE] [-cpuprofile FILE]
//
// A row is one piece of work done by several contenders. They take turns, round
// after round, so that a machine whose speed drifts treats them alike, and
// each checks the data it moves. A floor is a goal that must be met; an aim is
// one to strive for.
//
// The C and C++ peers need Linux, cc and c++, and Debian's libboost-dev, libck-dev,
// libconcurrentqueue-dev and liburcu-dev. A row names what is missing and goes on.
//
// The exit status is 0 if no floor was missed, 1 if a data check failed or a
// measurement hung, 2 for bad usage and 3 if a floor was missed.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"regexp"
	"runtime/pprof"
	"slices"
	"strings"
	"time"

	"github.com/kernsync/kernsync/bench/internal/harness"
	"github.com/kernsync/kernsync/bench/internal/report"
	"github.com/kernsync/kernsync/bench/internal/rows"
)

const (
	exitOK = iota
	exitFailed
	exitUsage
	exitFloorMissed
)

type options struct {
	rows       []harness.Row
	schedule   harness.Schedule
	list       bool
	cpuProfile string
	exports    []report.Export
}

func main() {
	os.Exit(run(os.Args[1:], os.Stdout, os.Stderr))
}

func run(args []string, stdout, stderr io.Writer) int {
	opts, err := parseOptions(args, stdout)
	if errors.Is(err, flag.ErrHelp) {
		return exitOK
	}
	if err != nil {
		fmt.Fprintln(stderr, "bench:", err)
		return exitUsage
	}
	if opts.list {
		report.PrintList(stdout, opts.rows)
		return exitOK
	}

	status, err := benchmark(stdout, opts)
	if err != nil {
		fmt.Fprintln(stderr, "bench:", err)
	}
	if errors.Is(err, harness.ErrTimeout) {
		pprof.Lookup("goroutine").WriteTo(stderr, 1)
	}
	return status
}

func parseOptions(args []string, help io.Writer) (options, error) {
	var opts options
	flags := flag.NewFlagSet("bench", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	pattern := flags.String("run", "", "run only the rows whose name matches `regexp`")
	headlineOnly := flags.Bool("headline", false, "run only the headline rows")
	huge := flags.Bool("huge", false, "add the rows that take half a minute a round, and 2 GiB")
	exportFlag := func(name, usage string, render report.Renderer) {
		flags.Func(name, usage, func(path string) error {
			opts.exports = append(opts.exports, report.Export{Path: path, Render: render})
			return report.CheckDestination(path)
		})
	}
	exportFlag("benchstat", "write every round to `file` in Go's benchmark format", report.RenderBenchstat)
	exportFlag("markdown", "write this build's tables into `file`, keeping the rest of it", report.RenderMarkdown)
	exportFlag("svg", "draw the grid, or else the headline ratios, in `file`", report.RenderChart)
	flags.IntVar(&opts.schedule.Rounds, "rounds", 5, "measurements of each contender")
	flags.DurationVar(&opts.schedule.Length, "time", 50*time.Millisecond, "target length of one measurement")
	flags.BoolVar(&opts.list, "list", false, "list the rows and exit")
	flags.StringVar(&opts.cpuProfile, "cpuprofile", "", "write a CPU profile to `file`")

	switch err := flags.Parse(args); {
	case errors.Is(err, flag.ErrHelp):
		flags.SetOutput(help)
		flags.Usage()
		return opts, err
	case err != nil:
		return opts, fmt.Errorf("%w; -help lists the flags", err)
	case flags.NArg() > 0:
		return opts, fmt.Errorf("unexpected argument %q; choose rows with -run", flags.Arg(0))
	case opts.schedule.Rounds < 1:
		return opts, errors.New("-rounds must be at least 1")
	case opts.schedule.Length <= 0:
		return opts, errors.New("-time must be positive")
	}
	opts.schedule.Grace = harness.HangGrace

	wanted, err := regexp.Compile(*pattern)
	if err != nil {
		return opts, fmt.Errorf("-run: %w", err)
	}
	all := rows.All()
	if *huge {
		meminfo, _ := os.ReadFile("/proc/meminfo") // only Linux has it
		if err := checkMemoryForHuge(string(meminfo)); err != nil {
			return opts, err
		}
		all = append(all, rows.Huge()...)
		opts.schedule.Grace = harness.HugeGrace
	}
	opts.rows = slices.DeleteFunc(all, func(r harness.Row) bool {
		return !wanted.MatchString(r.Name) || *headlineOnly && !report.IsHeadline(r)
	})
	if len(opts.rows) == 0 {
		return opts, fmt.Errorf("-run %q matches no row; -list shows their names", *pattern)
	}
	return opts, nil
}

func checkMemoryForHuge(meminfo string) error {
	const neededMiB = 2048
	var freeKiB int
	_, line, _ := strings.Cut(meminfo, "MemAvailable:")
	if _, err := fmt.Sscan(line, &freeKiB); err == nil && freeKiB>>10 < neededMiB {
		return fmt.Errorf("-huge needs %d MiB of memory, and %d are available", neededMiB, freeKiB>>10)
	}
	return nil
}

// benchmark stops at the first error: the goroutines of a hung measurement
// cannot be ended, and would distort every later figure.
func benchmark(w io.Writer, opts options) (status int, err error) {
	if opts.cpuProfile != "" {
		profile, err := os.Create(opts.cpuProfile)
		if err != nil {
			return exitUsage, fmt.Errorf("-cpuprofile: %w", err)
		}
		defer profile.Close()
		if err := pprof.StartCPUProfile(profile); err != nil {
			return exitFailed, err
		}
		defer pprof.StopCPUProfile()
	}

	report.PrintHeader(w, opts.schedule)
	if opts.rows[0].IsCell() { // the grid comes first
		report.PrintCellHeading(w)
	}
	var results []harness.Result
	for _, r := range opts.rows {
		res, err := opts.schedule.MeasureRow(r)
		if err != nil {
			return exitFailed, err
		}
		if r.IsCell() {
			report.PrintCell(w, res)
		} else {
			report.PrintResult(w, res)
		}
		results = append(results, res)
	}
	report.PrintSummary(w, results)
	if err := report.WriteExports(opts.exports, opts.schedule, results); err != nil {
		return exitFailed, err
	}
	if slices.ContainsFunc(results, harness.Result.MissesFloor) {
		return exitFloorMissed, nil
	}
	return exitOK, nil
}
