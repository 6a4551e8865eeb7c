package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"

	"github.com/kernsync/kernsync/stress/internal/cores"
	"github.com/kernsync/kernsync/stress/internal/report"
	"github.com/kernsync/kernsync/stress/internal/topology"
)

// measureCores is the subcommand that draws the round trips between CPUs.
func measureCores(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	flags := flag.NewFlagSet("cores", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	asJSON, list := flags.Bool("json", false, ""), flags.String("cpus", "", "")
	switch err := flags.Parse(args); {
	case errors.Is(err, flag.ErrHelp):
		fmt.Fprint(stdout, coresUsage)
		return exitPassed
	case err != nil || flags.NArg() > 0:
		fmt.Fprintf(stderr, "stress cores: cannot use %q; it takes only -cpus LIST and -json\n", args)
		return exitUsage
	}
	host, err := topology.Discover().Choose(*list)
	if err != nil {
		fmt.Fprintf(stderr, "stress cores: -cpus %q: %v\n", *list, err)
		return exitUsage
	}
	if !host.CanBind {
		fmt.Fprintln(stderr, "stress cores:", topology.NoBinding)
		return exitAllSkipped
	}

	matrix, err := cores.Measure(ctx, host.CPUs)
	if ctx.Err() != nil {
		return exitInterrupted
	}
	if err == nil {
		textScreen(*asJSON, stdout, stderr).HeatMap(describeHost(host).String(), matrix)
		if *asJSON {
			err = report.CoresJSON(stdout, matrix)
		}
	}
	if err != nil {
		fmt.Fprintln(stderr, "stress cores:", err)
		return exitFailed
	}
	return exitPassed
}
