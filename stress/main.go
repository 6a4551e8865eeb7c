// Stress tortures kernsync's primitives on this host and prints a verdict.
//
// Usage:
//
//	stress [-duration 10s] [-run REGEXP] [-workers N] [-seed N] [-stall 30s] [-json] [-list]
//
// It exits with 0 if every scenario passed, 1 after a violation or a hang, 2 on
// bad usage and 130 if interrupted. See docs/stress.md.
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

	"github.com/kernsync/kernsync/stress/internal/report"
	"github.com/kernsync/kernsync/stress/internal/scenario"
	"github.com/kernsync/kernsync/stress/internal/torture"
)

const (
	exitPassed      = 0
	exitFailed      = 1
	exitUsage       = 2
	exitInterrupted = 130
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C kills the process
	os.Exit(run(ctx, os.Args[1:], scenario.All(), os.Stdout, os.Stderr))
}

// run is the whole command. It returns the exit status.
func run(ctx context.Context, args []string, known []torture.Scenario, stdout, stderr io.Writer) int {
	opts, err := parseOptions(args, known)
	switch {
	case errors.Is(err, flag.ErrHelp):
		printUsage(stdout)
		return exitPassed
	case err != nil:
		fmt.Fprintln(stderr, "stress:", err)
		return exitUsage
	case opts.list:
		report.List(stdout, opts.scenarios)
		return exitPassed
	case !opts.json:
		return exitStatus(runScenarios(ctx, opts, stdout))
	}

	summary := runScenarios(ctx, opts, stderr)
	if err := report.JSON(stdout, summary); err != nil {
		fmt.Fprintln(stderr, "stress:", err)
		return exitFailed
	}
	return exitStatus(summary)
}

func runScenarios(ctx context.Context, opts options, text io.Writer) report.Summary {
	table := report.StartTable(text, describeHost(), opts.scenarios, opts.config)
	summary := report.Summary{Planned: len(opts.scenarios)}
	for result := range torture.RunAll(ctx, opts.scenarios, opts.config) {
		table.Row(result)
		summary.Results = append(summary.Results, result)
	}
	summary.Interrupted = ctx.Err() != nil
	table.Finish(summary)
	return summary
}

func exitStatus(s report.Summary) int {
	switch {
	case len(s.Failures()) > 0:
		return exitFailed
	case s.Interrupted:
		return exitInterrupted
	default:
		return exitPassed
	}
}
