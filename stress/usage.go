package main

import (
	"fmt"
	"io"
)

const usage = `Usage:
  stress [flags]           torture kernsync's primitives on this host
  stress selftest [-json]  show that the scenarios catch broken primitives
  stress cores [flags]     draw the round trip between each pair of CPUs
  stress litmus [FILE...]  run litmus tests on this CPU; see stress litmus -h

Examples:
  stress                             every scenario, 10 seconds in all
  stress -duration 1h                qualify a new host
  stress -run '^rcu/' -duration 1m   one package; -list shows the names
  stress -duration 1d -log stress.log -report stress.html
                                     keep evidence, even of a crash
  stress -json > result.json         for scripts

Exit status: 0 passed, 1 a violation or a hang, 2 bad usage or everything skipped,
130 interrupted.

Flags:
`

const selftestUsage = `Usage: stress selftest [-json]

Runs the scenarios against deliberately broken primitives, and passes only if
each is caught. With -json it writes one JSON object to standard output, and the
text to standard error.

Exit status: 0 passed, 1 a fault was missed, 2 bad usage, 130 interrupted.
`

const coresUsage = `Usage: stress cores [-cpus LIST] [-json]

Measures how long a cache line takes to go from each CPU to each other and back,
and draws that as a heat map. It needs Linux. -cpus takes a list such as 0-7,16.
With -json it writes one JSON object to standard output, and the text to
standard error.
`

func printUsage(out io.Writer) {
	fmt.Fprint(out, usage)
	flags := new(options).flags()
	flags.SetOutput(out)
	flags.PrintDefaults()
}
