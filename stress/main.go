// Stress tortures kernsync's primitives on this host and prints a verdict.
//
// Usage:
//
//	stress [-duration 10s] [-run REGEXP] [-workers N] [-seed N] [-stall 30s] [-json] [-list]
//	       [-cpus LIST] [-log FILE] [-report FILE.html]
//	stress selftest [-json]
//	stress cores [-cpus LIST] [-json]
//	stress litmus [-duration 10s] [-run REGEXP] [-cpus LIST] [-json] [-list] [FILE.litmus | FOLDER ...]
//
// It exits with 0 if every scenario passed, 1 after a violation or a hang, 2 on
// bad usage or if every scenario was skipped, and 130 if interrupted. See
// docs/stress.md.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/kernsync/kernsync/stress/internal/litmus"
	"github.com/kernsync/kernsync/stress/internal/report"
	"github.com/kernsync/kernsync/stress/internal/scenario"
	"github.com/kernsync/kernsync/stress/internal/topology"
	"github.com/kernsync/kernsync/stress/internal/torture"
)

const (
	exitPassed      = 0
	exitFailed      = 1
	exitUsage       = 2
	exitAllSkipped  = 2 // like bad usage, it says nothing of the primitives
	exitInterrupted = 130
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C kills the process
	os.Exit(dispatch(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

// dispatch is the whole command. It returns the exit status.
func dispatch(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	if len(args) > 0 {
		switch args[0] {
		case "selftest":
			return selftest(ctx, args[1:], scenario.Faults(), stdout, stderr)
		case "cores":
			return measureCores(ctx, args[1:], stdout, stderr)
		case "litmus":
			return litmus.Main(ctx, args[1:], stdout, stderr)
		}
	}
	return run(ctx, args, scenario.All(), stdout, stderr)
}

// run is the command without a subcommand.
func run(ctx context.Context, args []string, known []torture.Scenario, stdout, stderr io.Writer) int {
	opts, err := parseOptions(args, known)
	switch {
	case errors.Is(err, flag.ErrHelp):
		printUsage(stdout)
		return exitPassed
	case err != nil:
		fmt.Fprintln(stderr, "stress:", err)
		return exitUsage
	case opts.version:
		fmt.Fprintln(stdout, version())
		return exitPassed
	case opts.list:
		report.NewScreen(stdout).List(opts.scenarios)
		return exitPassed
	}
	return runScenarios(ctx, opts, stdout, stderr)
}

func runScenarios(ctx context.Context, opts options, stdout, stderr io.Writer) int {
	files, err := openEvidence(opts.log, opts.report)
	defer files.close()
	if opts.cpus != "" {
		defer topology.Confine(opts.config.Host.CPUs.IDs())()
	}
	r := report.Run{Host: describeHost(opts.config.Host), Began: time.Now(), Config: opts.config}
	if err == nil {
		files.note(fmt.Sprintf("%s, seed %d, for %v", r.Host.Version, r.Config.Seed, r.Config.Duration))
		err = files.logErr
	}
	if err != nil {
		fmt.Fprintln(stderr, "stress:", err)
		return exitUsage
	}
	if files.log != nil {
		r.Config.Log = files.note
	}

	screen := textScreen(opts.json, stdout, stderr)
	screen.Header(r.Host.String(), len(opts.scenarios), r.Config)
	cycle := torture.NewCycle(opts.scenarios, r.Config)
	stopProgress := screen.ShowProgress(opts.scenarios, r.Config.Duration, cycle.Progress)
	r.Summary = cycle.Run(ctx)
	stopProgress()
	screen.Summary(r.Summary, r.Config)

	if err = files.finish(r); opts.json {
		err = errors.Join(err, report.JSON(stdout, r))
	}
	if err != nil {
		fmt.Fprintln(stderr, "stress:", err)
		return exitFailed
	}
	if r.Summary.AllSkipped() && !r.Summary.Interrupted {
		return exitAllSkipped
	}
	return exitStatus(len(r.Summary.Failures()) > 0, r.Summary.Interrupted)
}

// textScreen leaves standard output to the JSON, if there is any.
func textScreen(json bool, stdout, stderr io.Writer) report.Screen {
	if json {
		return report.NewScreen(stderr)
	}
	return report.NewScreen(stdout)
}

func exitStatus(failed, interrupted bool) int {
	switch {
	case failed:
		return exitFailed
	case interrupted:
		return exitInterrupted
	default:
		return exitPassed
	}
}
