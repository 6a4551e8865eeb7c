package topology

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"slices"
)

// A Host is the CPUs that a run may use.
type Host struct {
	CPUs    CPUs
	CanBind bool    // if not, the CPUs' numbers and places are made up
	Chosen  bool    // they are those of a list
	Quota   float64 // in CPUs, or 0
}

// NoBinding explains a Host that cannot bind.
const NoBinding = "threads cannot be bound to CPUs on this system"

// Discover returns the CPUs that the process's affinity and cgroup allow.
func Discover() Host {
	root := os.DirFS("/")
	ids, err := allowed()
	if err == nil {
		return Host{CPUs: Read(root, ids), CanBind: true, Quota: Quota(root)}
	}
	var h Host
	for id := range runtime.NumCPU() {
		h.CPUs = append(h.CPUs, CPU{ID: id, Core: id})
	}
	return h
}

// Choose returns the host with only the CPUs in a list, or with all if that is empty.
func (h Host) Choose(list string) (Host, error) {
	if list == "" {
		return h, nil
	}
	ids, err := ParseList(list)
	if err != nil {
		return h, err
	}
	if !h.CanBind {
		return h, errors.New(NoBinding)
	}
	for _, id := range ids {
		if !slices.Contains(h.CPUs.IDs(), id) {
			return h, fmt.Errorf("CPU %d does not exist or is not allowed; choose from %s", id, FormatList(h.CPUs.IDs()))
		}
	}
	h.CPUs, h.Chosen = h.CPUs.Only(ids), true
	return h, nil
}

// Confine keeps the whole process to some CPUs, and GOMAXPROCS to their number, until undo is called.
func Confine(ids []int) (undo func()) {
	procs := runtime.GOMAXPROCS(0)
	runtime.GOMAXPROCS(min(procs, len(ids)))
	before, _ := allowed()
	BindAll(ids)
	return func() {
		BindAll(before)
		runtime.GOMAXPROCS(procs)
	}
}

// Bind keeps the calling goroutine on one CPU until it calls undo. It reports whether the system agreed.
func Bind(id int) (undo func(), bound bool) {
	runtime.LockOSThread()
	before, _ := allowed()
	return func() {
		BindThread(0, before)
		runtime.UnlockOSThread()
	}, BindThread(0, []int{id})
}

// Weaknesses says why a run here could not show a fault between CPUs, if it could not.
func (h Host) Weaknesses() (reasons []string) {
	switch {
	case len(h.CPUs) < 2:
		reasons = append(reasons, "only one CPU")
	case runtime.GOMAXPROCS(0) < 2:
		reasons = append(reasons, "only one CPU at a time, as GOMAXPROCS is 1")
	}
	if 0 < h.Quota && h.Quota < float64(len(h.CPUs)) {
		reasons = append(reasons, fmt.Sprintf("a CPU quota of %.3g for %d CPUs", h.Quota, len(h.CPUs)))
	}
	return reasons
}
