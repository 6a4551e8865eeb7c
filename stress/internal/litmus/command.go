package litmus

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"regexp"
	"runtime"
	"slices"
	"time"

	"github.com/kernsync/kernsync/internal/build"
	"github.com/kernsync/kernsync/internal/membarrier"
)

const usage = `Usage: stress litmus [flags]

Runs litmus tests on this host's CPUs, and fails if one shows an outcome that the
architecture forbids. In a shape, "/" divides threads, x1 stores 1 to x, x?0 is a
load of x that gets 0, and "->" gives final values.

  stress litmus -duration 1m
  stress litmus -run '^SB'

`

type options struct {
	duration   time.Duration
	tests      []test
	json, list bool
}

// Main is the command "stress litmus". It returns the exit status.
func Main(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	return command(ctx, args, tests, min(runtime.NumCPU(), runtime.GOMAXPROCS(0)), stdout, stderr)
}

func command(ctx context.Context, args []string, known []test, cpus int, stdout, stderr io.Writer) int {
	opts, err := parseOptions(args, known, stdout)
	switch {
	case errors.Is(err, flag.ErrHelp):
		return 0
	case err != nil:
		fmt.Fprintln(stderr, "stress litmus:", err)
		return 2
	case opts.list:
		for _, t := range opts.tests {
			fmt.Fprintf(stdout, "%-15s %s\n", t.name, t.shape)
		}
		return 0
	}
	text := stdout
	if opts.json {
		text = stderr
	}
	results := runAll(ctx, opts, cpus, text)
	status := conclude(results, ctx.Err() != nil, text)
	if opts.json {
		encoder := json.NewEncoder(stdout)
		encoder.SetEscapeHTML(false)
		if err := encoder.Encode(summary{status == 0, results}); err != nil {
			fmt.Fprintln(stderr, "stress litmus:", err)
			return 1
		}
	}
	return status
}

func parseOptions(args []string, known []test, help io.Writer) (o options, err error) {
	flags := flag.NewFlagSet("litmus", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	flags.DurationVar(&o.duration, "duration", 10*time.Second, "length of the whole run")
	pattern := flags.String("run", "", "run only the tests whose names match `REGEXP`")
	flags.BoolVar(&o.json, "json", false, "write one JSON object to standard output, and the text to standard error")
	flags.BoolVar(&o.list, "list", false, "list the tests instead of running them")
	switch err := flags.Parse(args); {
	case errors.Is(err, flag.ErrHelp):
		fmt.Fprint(help, usage)
		flags.SetOutput(help)
		flags.PrintDefaults()
		return o, err
	case err != nil:
		return o, fmt.Errorf("%w; see stress litmus -h for the flags", err)
	case flags.NArg() > 0:
		return o, fmt.Errorf("unexpected argument %q; choose tests with -run", flags.Arg(0))
	case o.duration <= 0:
		return o, fmt.Errorf("-duration is %v; use a positive time such as 10s", o.duration)
	case o.list && o.json:
		return o, errors.New("-list has no JSON form; drop -list or -json")
	}
	re, err := regexp.Compile(*pattern)
	if err != nil {
		return o, fmt.Errorf("-run %q: %w; use a regular expression such as '^SB'", *pattern, err)
	}
	o.tests = slices.DeleteFunc(slices.Clone(known), func(t test) bool { return t.name != *pattern && !re.MatchString(t.name) })
	if len(o.tests) == 0 {
		return o, fmt.Errorf("-run %q matches no test; see stress litmus -list for the names", *pattern)
	}
	return o, nil
}

// obstacle says why a test cannot tell anything here, if it cannot.
func obstacle(t test, cpus int) string {
	if !build.Native {
		return "the " + build.Name + " build of arch has no unordered accesses"
	}
	if threads := len(parse(t.shape).threads); threads > cpus {
		return fmt.Sprintf("it needs %d CPUs, and has %d", threads, cpus)
	}
	return ""
}

func runAll(ctx context.Context, opts options, cpus int, text io.Writer) []result {
	mode := "fences"
	if membarrier.Await() {
		mode = "membarrier"
	}
	fmt.Fprintf(text, "kernsync litmus: %s, %d CPUs, %s, arch build %s, LightMb by %s\n", runtime.GOARCH, cpus, runtime.Version(), build.Name, mode)

	runnable := slices.DeleteFunc(slices.Clone(opts.tests), func(t test) bool { return obstacle(t, cpus) != "" })
	results := []result{}
	for _, t := range opts.tests {
		if ctx.Err() != nil {
			break
		}
		r := result{Name: t.name, Shape: t.shape, Allowed: t.allowed(), Skipped: obstacle(t, cpus)}
		if r.Skipped == "" {
			share, cancel := context.WithTimeout(ctx, opts.duration/time.Duration(len(runnable)))
			p := parse(t.shape)
			r.count(p, p.run(share))
			cancel()
		}
		r.print(text)
		results = append(results, r)
	}
	return results
}

// conclude prints the verdict and returns the exit status.
func conclude(results []result, interrupted bool, text io.Writer) (status int) {
	skipped, failed := 0, 0
	for _, r := range results {
		if r.Skipped != "" {
			skipped++
		} else if r.Violations > 0 {
			failed++
		}
	}
	verdict := "PASS"
	switch {
	case failed > 0:
		verdict, status = "FAIL", 1
	case interrupted:
		verdict, status = "INTERRUPTED", 130
	case skipped == len(results):
		verdict, status = "SKIPPED", 2
	}
	fmt.Fprintf(text, "\n%s: %d run, %d skipped, %d with a forbidden outcome\n", verdict, len(results)-skipped, skipped, failed)
	return status
}
