//go:build !linux

package scenario

var shmFaults []fault
