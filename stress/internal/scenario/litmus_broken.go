package scenario

import (
	"github.com/kernsync/kernsync/stress/internal/litmus"
	"github.com/kernsync/kernsync/stress/internal/torture"
)

var litmusFaults = []torture.Fault{
	{Scenario: "litmus/shapes", Flaw: "a load passes a fence", Setup: allowedOutcomes(loadBeforeFence), Report: "forbidden outcome", Parallel: true},
}

// loadBeforeFence is SB-mb as a CPU that ignored the fence could run it.
func loadBeforeFence() []*litmus.Test {
	test, err := litmus.Parse("", `C SB-mb (* Result: Never *) {}
		P0(int *x, int *y) { r0 = READ_ONCE(*y); smp_mb(); WRITE_ONCE(*x, 1); }
		P1(int *x, int *y) { r0 = READ_ONCE(*x); smp_mb(); WRITE_ONCE(*y, 1); }
		exists (0:r0=0 /\ 1:r0=0)`)
	if err != nil {
		panic(err)
	}
	return []*litmus.Test{test}
}
