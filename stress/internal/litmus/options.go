package litmus

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"regexp"
	"slices"
	"time"

	"github.com/kernsync/kernsync/stress/internal/timeflag"
	"github.com/kernsync/kernsync/stress/internal/topology"
)

const usage = `Usage: stress litmus [flags] [FILE.litmus | FOLDER ...]

Runs litmus tests on this host's CPUs. Files are in the C dialect of the kernel's
memory model, and get litmus7's output; one that says "Result: Never" fails the run
if its condition is seen. See docs/litmus.md.

With no file it runs the built-in tests, and fails if one shows an outcome that the
architecture forbids. In a shape, "/" divides threads, x1 stores 1 to x, x?0 is a
load of x that gets 0, and "->" gives final values.

  stress litmus -duration 1m
  stress litmus -run '^SB'
  stress litmus tools/memory-model/litmus-tests

`

type options struct {
	duration   time.Duration
	host       topology.Host
	tests      []*Test
	badFiles   []error
	json, list bool
}

func parseOptions(args []string, shapes []*Test, help io.Writer) (o options, err error) {
	flags := flag.NewFlagSet("litmus", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	timeflag.Var(flags, &o.duration, "duration", 10*time.Second, "the whole run's `LENGTH`, which the tests share")
	pattern := flags.String("run", "", "run only the tests whose names match `REGEXP`")
	cpus := flags.String("cpus", "", "use only the CPUs in `LIST`, such as 0-7,16")
	flags.BoolVar(&o.json, "json", false, "write one JSON object to standard output, and the text to standard error")
	flags.BoolVar(&o.list, "list", false, "list the tests instead of running them")
	var paths []string
	for err = flags.Parse(args); err == nil && flags.NArg() > 0; err = flags.Parse(flags.Args()[1:]) {
		paths = append(paths, flags.Arg(0))
	}
	switch {
	case errors.Is(err, flag.ErrHelp):
		fmt.Fprint(help, usage)
		flags.SetOutput(help)
		flags.PrintDefaults()
		return o, err
	case err != nil:
		return o, fmt.Errorf("%w; see stress litmus -h for the flags", err)
	case o.duration <= 0:
		return o, fmt.Errorf("-duration is %v; use a positive time such as 10s", o.duration)
	case o.list && o.json:
		return o, errors.New("-list has no JSON form; drop -list or -json")
	}
	if o.host, err = topology.Discover().Choose(*cpus); err != nil {
		return o, fmt.Errorf("-cpus %q: %w", *cpus, err)
	}
	re, err := regexp.Compile(*pattern)
	if err != nil {
		return o, fmt.Errorf("-run %q: %w; use a regular expression such as '^SB'", *pattern, err)
	}
	if o.tests = slices.Clone(shapes); paths != nil {
		o.tests, o.badFiles = loadAll(paths)
	}
	o.tests = slices.DeleteFunc(o.tests, func(t *Test) bool { return t.Name != *pattern && !re.MatchString(t.Name) })
	if len(o.tests) == 0 && o.badFiles == nil {
		return o, fmt.Errorf("-run %q matches no test; see stress litmus -list for the names", *pattern)
	}
	return o, nil
}
