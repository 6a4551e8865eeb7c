// Stress tortures kernsync's primitives on this host and prints a verdict.
//
// Usage:
//
//	stress [-duration 10s] [-run REGEXP] [-workers N] [-seed N] [-stall 30s] [-json] [-list]
//	stress selftest [-json]
//	stress litmus [-duration 10s] [-run REGEXP] [-json] [-list]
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

	"github.com/kernsync/kernsync/stress/internal/litmus"
	"github.com/kernsync/kernsync/stress/internal/report"
	"github.com/kernsync/kernsync/stress/internal/scenario"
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

	summary := runScenarios(ctx, opts, textScreen(opts.json, stdout, stderr))
	if opts.json {
		if err := report.JSON(stdout, summary); err != nil {
			fmt.Fprintln(stderr, "stress:", err)
			return exitFailed
		}
	}
	if summary.AllSkipped() && !summary.Interrupted {
		return exitAllSkipped
	}
	return exitStatus(len(summary.Failures()) > 0, summary.Interrupted)
}

func runScenarios(ctx context.Context, opts options, screen report.Screen) torture.Summary {
	screen.Header(describeHost(), len(opts.scenarios), opts.config)
	cycle := torture.NewCycle(opts.scenarios, opts.config)
	stopProgress := screen.ShowProgress(opts.scenarios, opts.config.Duration, cycle.Progress)
	summary := cycle.Run(ctx)
	stopProgress()
	screen.Summary(summary, opts.config)
	return summary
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
