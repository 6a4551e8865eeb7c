package report

import (
	"fmt"
	"time"

	"github.com/kernsync/kernsync/stress/internal/topology"
	"github.com/kernsync/kernsync/stress/internal/torture"
)

// A Host says what a verdict covers. Scripts depend on its fields.
type Host struct {
	Name       string `json:"name"`
	Model      string `json:"model"`
	CPUs       int    `json:"cpus"`
	CPUList    string `json:"cpu_list"`
	GOMAXPROCS int    `json:"gomaxprocs"`
	Kernel     string `json:"kernel,omitempty"`
	Version    string `json:"version"`
	Build      string `json:"build"`
	Membarrier bool   `json:"membarrier"`
	Race       bool   `json:"race"`
}

func (h Host) String() string {
	barriers := "membarrier off (LightMb is a full fence)"
	if h.Membarrier {
		barriers = "membarrier on"
	}
	if h.Race {
		barriers += ", race detector on"
	}
	return fmt.Sprintf("%s\n%s, cores %d, GOMAXPROCS %d\narch build %s, %s", h.Version, h.Model, h.CPUs, h.GOMAXPROCS, h.Build, barriers)
}

// A Run is all that there is to tell of one.
type Run struct {
	Host    Host
	Began   time.Time
	Config  torture.Config
	Summary torture.Summary
}

func coverage(s torture.Summary, host topology.Host) string {
	if !host.CanBind {
		return "No pairs of CPUs were covered: " + topology.NoBinding + ", so it binds nothing."
	}
	return fmt.Sprintf("%d of %s of CPUs covered.", len(s.Met), plural(host.CPUs.PairCount(), "pair"))
}
