package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"regexp"
	"runtime"
	"strconv"
	"time"

	"github.com/kernsync/kernsync/stress/internal/timeflag"
	"github.com/kernsync/kernsync/stress/internal/topology"
	"github.com/kernsync/kernsync/stress/internal/torture"
)

// maxWorkers stops a slip of the keyboard from exhausting memory.
const maxWorkers = 10_000

// options is what the command line asks for.
type options struct {
	config              torture.Config
	pattern, cpus       string
	log, report         string             // names of files
	scenarios           []torture.Scenario // those that match pattern
	json, list, version bool
}

func workersFor(procs int) int { return max(4, 2*procs) }

// flags sets o to the defaults and returns the flags that change it.
func (o *options) flags() *flag.FlagSet {
	flags := flag.NewFlagSet("stress", flag.ContinueOnError)
	flags.SetOutput(io.Discard) // or every mistake would print the whole usage
	timeflag.Var(flags, &o.config.Duration, "duration", 10*time.Second, "the whole run's `LENGTH`, such as 30s, 1h30m, 1d or 3600")
	timeflag.Var(flags, &o.config.Stall, "stall", 30*time.Second, "the `LENGTH` of time without progress that counts as a hang")
	flags.IntVar(&o.config.Workers, "workers", workersFor(runtime.GOMAXPROCS(0)), "run about `N` goroutines in each scenario")
	flags.StringVar(&o.pattern, "run", "", "run only the scenarios whose names match `REGEXP`")
	flags.StringVar(&o.cpus, "cpus", "", "use only the CPUs in `LIST`, such as 0-7,16")
	flags.StringVar(&o.log, "log", "", "append a line to `FILE` before each slice, and sync it")
	flags.StringVar(&o.report, "report", "", "write the result to `FILE` as a web page")
	flags.BoolVar(&o.json, "json", false, "write one JSON object to standard output, and the text to standard error")
	flags.BoolVar(&o.list, "list", false, "list the scenarios instead of running them")
	flags.BoolVar(&o.version, "version", false, "print the version")
	o.config.Seed = uint64(rand.Uint32()) // short enough to retype
	flags.Func("seed", "derive the random choices from `N` (default random)", func(text string) (err error) {
		if o.config.Seed, err = strconv.ParseUint(text, 10, 64); err != nil {
			return errors.New("use a whole number from 0 to 2^64-1")
		}
		return nil
	})
	return flags
}

// parseOptions returns errors of one line that say what to change.
func parseOptions(args []string, known []torture.Scenario) (options, error) {
	var o options
	flags := o.flags()
	err := flags.Parse(args)
	switch {
	case err != nil:
		err = fmt.Errorf("%w; see stress -h for the flags and their values", err)
	case flags.NArg() > 0:
		err = fmt.Errorf("unexpected argument %q; put selftest, cores or litmus first, or choose scenarios with -run", flags.Arg(0))
	case o.config.Duration <= 0:
		err = fmt.Errorf("-duration is %v; use a positive time such as 10s", o.config.Duration)
	case o.config.Stall <= 0:
		err = fmt.Errorf("-stall is %v; use a positive time such as 30s", o.config.Stall)
	case o.config.Workers < 1 || o.config.Workers > maxWorkers:
		err = fmt.Errorf("-workers is %d; use 1 to %d", o.config.Workers, maxWorkers)
	case o.list && o.json:
		err = errors.New("-list has no JSON form; drop -list or -json")
	default:
		o.scenarios, err = matching(o.pattern, known)
	}
	if err == nil {
		err = o.chooseCPUs(flags)
	}
	return o, err
}

func (o *options) chooseCPUs(flags *flag.FlagSet) (err error) {
	if o.config.Host, err = topology.Discover().Choose(o.cpus); err != nil {
		return fmt.Errorf("-cpus %q: %w", o.cpus, err)
	}
	workersGiven := false
	flags.Visit(func(f *flag.Flag) { workersGiven = workersGiven || f.Name == "workers" })
	if !workersGiven && o.cpus != "" {
		o.config.Workers = min(o.config.Workers, workersFor(len(o.config.Host.CPUs)))
	}
	return nil
}

func matching(pattern string, known []torture.Scenario) ([]torture.Scenario, error) {
	re, err := regexp.Compile(pattern)
	if err != nil {
		return nil, fmt.Errorf("-run %q: %w; use a regular expression such as '^kfifo/'", pattern, err)
	}
	var matches []torture.Scenario
	for _, s := range known {
		if re.MatchString(s.Name) {
			matches = append(matches, s)
		}
	}
	if len(matches) == 0 {
		return nil, fmt.Errorf("-run %q matches no scenario; see stress -list for the names", pattern)
	}
	return matches, nil
}
