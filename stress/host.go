package main

import (
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"strings"

	"github.com/kernsync/kernsync/internal/build"
	"github.com/kernsync/kernsync/internal/membarrier"
	"github.com/kernsync/kernsync/internal/race"
	"github.com/kernsync/kernsync/stress/internal/report"
	"github.com/kernsync/kernsync/stress/internal/topology"
)

// version names the source and the toolchain of this binary.
func version() string {
	module := "(devel)"
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		module = info.Main.Version
	}
	return fmt.Sprintf("kernsync stress %s, %s %s/%s", module, runtime.Version(), runtime.GOOS, runtime.GOARCH)
}

// describeHost says which code paths a verdict covers. It waits for membarrier
// to be registered, so that every scenario runs in the mode it names.
func describeHost(host topology.Host) report.Host {
	name, _ := os.Hostname()
	cpuinfo, _ := os.ReadFile("/proc/cpuinfo") // only Linux has these
	kernel, _ := os.ReadFile("/proc/sys/kernel/osrelease")
	return report.Host{
		Name: name, Model: cpuModel(string(cpuinfo)), Kernel: strings.TrimSpace(string(kernel)),
		CPUs: len(host.CPUs), CPUList: topology.FormatList(host.CPUs.IDs()), GOMAXPROCS: runtime.GOMAXPROCS(0),
		Version: version(), Build: build.Name, Membarrier: membarrier.Await(), Race: race.Enabled,
	}
}

func cpuModel(cpuinfo string) string {
	fields := make(map[string]string)
	for line := range strings.Lines(cpuinfo) {
		key, value, _ := strings.Cut(line, ":")
		fields[strings.TrimSpace(key)] = strings.TrimSpace(value)
	}
	switch {
	case fields["model name"] != "":
		return fields["model name"]
	case fields["CPU part"] != "": // arm64 gives only numbers
		return fmt.Sprintf("CPU implementer %s part %s", fields["CPU implementer"], fields["CPU part"])
	default:
		return runtime.GOARCH + " CPU"
	}
}
