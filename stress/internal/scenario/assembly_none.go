//go:build !gc || purego || !(amd64 || arm64)

package scenario

import "github.com/kernsync/kernsync/stress/internal/torture"

// This build has no assembly to execute.
var assemblyScenarios []torture.Scenario
