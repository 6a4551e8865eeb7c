// Package scenario holds the stress scenarios.
//
// Each library package has a file of its name, which lists its scenarios. A
// scenario pairs a check with a constructor, and the check knows the primitive
// only through a small interface, so that it runs unchanged against a broken
// one. Checks that serve several packages have files of their own.
//
// To add a scenario, add it to its package's list, give it a broken primitive to
// catch in the _broken.go file beside it, and add its row to docs/stress.md.
package scenario

import (
	"slices"

	"github.com/kernsync/kernsync/stress/internal/torture"
)

// All returns the scenarios of this build, in the order in which they run.
func All() []torture.Scenario {
	return slices.Concat(
		archScenarios,
		assemblyScenarios,
		litmusScenarios(),
		kfifoScenarios,
		queueScenarios,
		queueOrderScenarios,
		selectScenarios,
		shmScenarios,
		ticketScenarios,
		mcsScenarios,
		spinlockScenarios,
		lockOrderScenarios,
		krefScenarios,
		percpuScenarios,
		seqlockScenarios,
		rcuScenarios,
	)
}

// Faults returns the broken primitives that the scenarios of this build must catch.
func Faults() []torture.Fault {
	scenarios := All()
	faults := slices.Concat(
		archFaults,
		litmusFaults,
		kfifoFaults,
		channelFaults,
		pipeFaults,
		queueFaults,
		selectFaults,
		shmFaults,
		lockFaults,
		spinlockFaults,
		fairnessFaults,
		krefFaults,
		percpuFaults,
		seqlockFaults,
		rcuFaults,
	)
	return slices.DeleteFunc(faults, func(f torture.Fault) bool {
		return !slices.ContainsFunc(scenarios, func(s torture.Scenario) bool { return s.Name == f.Scenario })
	})
}

// zero is the constructor of any type whose zero value is ready to use.
func zero[T any]() *T { return new(T) }

// scramble spreads n over 64 bits, so that a stale or half-written word is
// unlikely to pass for the right one. It maps zero, and only zero, to zero.
func scramble(n uint64) uint64 {
	const golden = 0x9e3779b97f4a7c15 // 2^64 divided by the golden ratio; odd
	return n * golden
}
