package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"time"

	"github.com/kernsync/kernsync/stress/internal/topology"
	"github.com/kernsync/kernsync/stress/internal/torture"
)

// selftestPatience is spent only on a miss, so it can allow for a very busy host.
const selftestPatience = 30 * time.Second

// selftest is the subcommand that shows that the scenarios can fail.
func selftest(ctx context.Context, args []string, faults []torture.Fault, stdout, stderr io.Writer) int {
	flags := flag.NewFlagSet("selftest", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	asJSON := flags.Bool("json", false, "")
	switch err := flags.Parse(args); {
	case errors.Is(err, flag.ErrHelp):
		fmt.Fprint(stdout, selftestUsage)
		return exitPassed
	case err != nil || flags.NArg() > 0:
		fmt.Fprintf(stderr, "stress selftest: cannot use %q; it takes only -json\n", args)
		return exitUsage
	}

	table := textScreen(*asJSON, stdout, stderr).StartSelftest(describeHost(topology.Discover()).String(), faults)
	for _, fault := range faults {
		if ctx.Err() == nil {
			table.Add(fault.Hunt(ctx, selftestPatience))
		}
	}
	interrupted := ctx.Err() != nil
	table.Finish(interrupted)
	if *asJSON {
		if err := table.JSON(stdout); err != nil {
			fmt.Fprintln(stderr, "stress selftest:", err)
			return exitFailed
		}
	}
	return exitStatus(table.Failed(), interrupted)
}
