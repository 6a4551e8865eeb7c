//go:build !linux

package scenario

import "github.com/kernsync/kernsync/stress/internal/torture"

var (
	shmScenarios []torture.Scenario
	shmFaults    []torture.Fault
)
