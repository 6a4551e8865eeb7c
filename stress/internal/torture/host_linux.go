package torture

import (
	"math/rand/v2"
	"os"
	"strconv"

	"golang.org/x/sys/unix"
)

var hostDisturbances = []disturbance{{"threads moved among CPUs", moveThreads}}

// moveThreads binds each thread to one CPU after another, so that threads migrate
// in mid-operation, and some share a CPU while another sits idle.
func moveThreads(_ *Trial, r *rand.Rand, done <-chan struct{}) {
	var allowed unix.CPUSet
	if unix.SchedGetaffinity(os.Getpid(), &allowed) != nil {
		return
	}
	var cpus []int
	for cpu := 0; len(cpus) < allowed.Count(); cpu++ {
		if allowed.IsSet(cpu) {
			cpus = append(cpus, cpu)
		}
	}
	defer unbindThreads(allowed)
	for sleep(aWhile(r), done) {
		for _, thread := range threads() {
			var one unix.CPUSet
			one.Set(cpus[r.IntN(len(cpus))])
			unix.SchedSetaffinity(thread, &one) // the thread may have ended
		}
	}
}

// unbindThreads repeats until nothing changes, since a thread that starts
// meanwhile inherits its parent's binding.
func unbindThreads(allowed unix.CPUSet) {
	const maxPasses = 8 // the host may have withdrawn a CPU for good
	for pass, changed := 0, true; changed && pass < maxPasses; pass++ {
		changed = false
		for _, thread := range threads() {
			var bound unix.CPUSet
			if unix.SchedGetaffinity(thread, &bound) == nil && bound != allowed {
				unix.SchedSetaffinity(thread, &allowed)
				changed = true
			}
		}
	}
}

// threads returns none where /proc is not mounted.
func threads() (ids []int) {
	entries, _ := os.ReadDir("/proc/self/task")
	for _, entry := range entries {
		if id, err := strconv.Atoi(entry.Name()); err == nil {
			ids = append(ids, id)
		}
	}
	return ids
}

func yieldThread() { unix.Syscall(unix.SYS_SCHED_YIELD, 0, 0, 0) }
