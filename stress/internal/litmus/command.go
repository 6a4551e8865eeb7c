package litmus

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/kernsync/kernsync/internal/build"
	"github.com/kernsync/kernsync/internal/membarrier"
	"github.com/kernsync/kernsync/stress/internal/topology"
	"github.com/kernsync/kernsync/stress/internal/torture"
)

// Main is the command "stress litmus". It returns the exit status.
func Main(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	return command(ctx, args, Shapes(), min(runtime.NumCPU(), runtime.GOMAXPROCS(0)), stdout, stderr)
}

func command(ctx context.Context, args []string, shapes []*Test, cpus int, stdout, stderr io.Writer) int {
	opts, err := parseOptions(args, shapes, stdout)
	switch {
	case errors.Is(err, flag.ErrHelp):
		return 0
	case err != nil:
		fmt.Fprintln(stderr, "stress litmus:", printable(err.Error()))
		return 2
	}
	if opts.host.Chosen {
		defer topology.Confine(opts.host.CPUs.IDs())()
		cpus = min(cpus, len(opts.host.CPUs))
	}
	s := summary{Scenarios: []result{}}
	for _, err := range opts.badFiles {
		s.Errors = append(s.Errors, err.Error())
		fmt.Fprintln(stderr, printable(err.Error()))
	}
	text, status := stdout, 2*min(len(s.Errors), 1)
	if opts.json {
		text = stderr
	}
	switch {
	case opts.list:
		for _, t := range opts.tests {
			fmt.Fprintf(stdout, "%-15s %s\n", printable(t.Name), printable(t.shape+t.file))
		}
	case len(opts.tests) > 0:
		s.Scenarios = runAll(ctx, opts, cpus, text)
		s.Weaknesses = weaknesses(opts.host, s.Scenarios)
		status = s.conclude(ctx.Err() != nil, text)
	}
	if s.Passed = status == 0; opts.json {
		encoder := json.NewEncoder(stdout)
		encoder.SetEscapeHTML(false)
		if err := encoder.Encode(s); err != nil {
			fmt.Fprintln(stderr, "stress litmus:", err)
			return 1
		}
	}
	return status
}

// obstacle says why a test cannot tell much here, if it cannot. A built-in one is then skipped.
func obstacle(t *Test, cpus int) string {
	if !build.Native {
		return "the " + build.Name + " build of arch has no unordered accesses"
	}
	if t.Threads() > cpus {
		return fmt.Sprintf("it needs %d CPUs, and has %d", t.Threads(), cpus)
	}
	return ""
}

func runAll(ctx context.Context, opts options, cpus int, text io.Writer) []result {
	mode := "fences"
	if membarrier.Await() {
		mode = "membarrier"
	}
	fmt.Fprintf(text, "kernsync litmus: %s, %d CPUs, %s, arch build %s, LightMb by %s\n", runtime.GOARCH, cpus, runtime.Version(), build.Name, mode)

	isSkipped := func(t *Test) bool { return t.shape != "" && obstacle(t, cpus) != "" }
	left, end := len(slices.DeleteFunc(slices.Clone(opts.tests), isSkipped)), time.Now().Add(opts.duration)
	results := []result{}
	for i, t := range opts.tests {
		if ctx.Err() != nil {
			break
		}
		if t.file != "" {
			fmt.Fprintf(text, "\n%% %d of %d: %s\n", i+1, len(opts.tests), printable(t.file))
		}
		r := resultOf(t)
		if isSkipped(t) {
			r.Skipped = obstacle(t, cpus)
		} else {
			r.run(ctx, time.Until(end)/time.Duration(left), cpus)
			left--
		}
		r.print(text)
		results = append(results, r)
	}
	return results
}

func (r *result) run(ctx context.Context, share time.Duration, cpus int) {
	ctx, cancel := context.WithTimeout(ctx, share)
	defer cancel()
	run, began := r.test.NewRun(), time.Now()
	r.Deadlock = !run.until(ctx)
	r.took = time.Since(began)
	r.count(run)
	if why := obstacle(r.test, cpus); why != "" {
		r.Weaknesses = append(r.Weaknesses, why)
	}
	if r.Ops == 0 && !r.Deadlock {
		r.Weaknesses = append(r.Weaknesses, "no round passed its filter")
	}
}

// weaknesses tries bare SB itself if the run had no such test, since silence from the others means little
// on a host that shows no reordering at all.
func weaknesses(host topology.Host, results []result) []string {
	reasons, sb := host.Weaknesses(), Shapes()[0]
	seen := false
	if i := slices.IndexFunc(results, func(r result) bool { return r.test == sb }); i >= 0 {
		seen = results[i].Seen > 0
	} else if obstacle(sb, min(len(host.CPUs), runtime.GOMAXPROCS(0))) == "" {
		const tries, length = 20, 10 * time.Millisecond
		for try := 0; try < tries && !seen; try++ {
			probe := resultOf(sb)
			probe.run(context.Background(), length, 2)
			seen = probe.Seen > 0
		}
	}
	if !seen {
		reasons = append(reasons, torture.NoReordering)
	}
	return reasons
}

// conclude prints the verdict and returns the exit status.
func (s summary) conclude(interrupted bool, text io.Writer) (status int) {
	those := func(match func(result) bool) (names []string) {
		for _, r := range s.Scenarios {
			if match(r) {
				names = append(names, printable(r.Name))
			}
		}
		return names
	}
	skipped, failed := len(those(func(r result) bool { return r.Skipped != "" })), those(func(r result) bool { return r.Violations > 0 })
	deadlocked := those(func(r result) bool { return r.Deadlock })
	verdict := "PASS"
	switch {
	case failed != nil:
		verdict, status = "FAIL", 1
	case interrupted:
		verdict, status = "INTERRUPTED", 130
	case s.Errors != nil:
		verdict, status = "INCOMPLETE", 2
	case skipped == len(s.Scenarios):
		verdict, status = "SKIPPED", 2
	}
	if len(s.Scenarios) > 1 && s.Scenarios[0].File != "" {
		for _, name := range failed {
			fmt.Fprintf(text, "\nForbidden outcome: %s", name)
		}
		for _, name := range deadlocked {
			fmt.Fprintf(text, "\nDeadlocked: %s", name)
		}
	}
	fmt.Fprintf(text, "\n%s: %d run, %d skipped, %d with a forbidden outcome", verdict, len(s.Scenarios)-skipped, skipped, len(failed))
	for _, more := range []struct {
		count int
		what  string
	}{
		{len(deadlocked), "deadlocked"},
		{len(those(func(r result) bool { return r.Weaknesses != nil })), "with weak evidence"},
		{len(s.Errors), "not read"},
	} {
		if more.count > 0 {
			fmt.Fprintf(text, ", %d %s", more.count, more.what)
		}
	}
	if s.Weaknesses != nil {
		fmt.Fprintf(text, "; weak evidence: %s", strings.Join(s.Weaknesses, ", and "))
	}
	fmt.Fprintln(text)
	return status
}
