package topology

import (
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"
)

// Quota returns how many CPUs' time the process's cgroups allow it, or 0 if they set no limit.
func Quota(root fs.FS) (cpus float64) {
	read := func(name string) string {
		text, _ := fs.ReadFile(root, name)
		return strings.TrimSpace(string(text))
	}
	for line := range strings.Lines(read("proc/self/cgroup")) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) < 3 || fields[1] != "" && !slices.Contains(strings.Split(fields[1], ","), "cpu") {
			continue
		}
		for group, more := path.Join("/", fields[2]), true; more; group, more = path.Dir(group), group != "/" {
			dir := path.Join("sys/fs/cgroup", fields[1], group)
			quota, period, _ := strings.Cut(read(dir+"/cpu.max"), " ")
			if fields[1] != "" { // version 1
				quota, period = read(dir+"/cpu.cfs_quota_us"), read(dir+"/cpu.cfs_period_us")
			}
			q, _ := strconv.ParseFloat(quota, 64)
			p, _ := strconv.ParseFloat(period, 64)
			if q > 0 && p > 0 && (cpus == 0 || q/p < cpus) {
				cpus = q / p
			}
		}
	}
	return cpus
}
