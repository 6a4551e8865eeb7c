package topology

import (
	"os"
	"strconv"
	"unsafe"

	"golang.org/x/sys/unix"
)

// allowed returns the calling thread's CPUs.
func allowed() (ids []int, err error) {
	var set unix.CPUSet
	if err := unix.SchedGetaffinity(0, &set); err != nil {
		return nil, err
	}
	for id, count := 0, set.Count(); len(ids) < count; id++ {
		if set.IsSet(id) {
			ids = append(ids, id)
		}
	}
	return ids, nil
}

func setOf(ids []int) (set unix.CPUSet) {
	for _, id := range ids {
		set.Set(id)
	}
	return set
}

// BindThread keeps one of [Threads], or the caller's for 0, to some CPUs. It reports whether it could.
func BindThread(thread int, ids []int) bool {
	set := setOf(ids)
	return unix.SchedSetaffinity(thread, &set) == nil
}

// BindAll is BindThread for every thread. It repeats until nothing changes, since a thread that starts
// meanwhile inherits its parent's binding.
func BindAll(ids []int) {
	const maxPasses = 8 // the host may have withdrawn a CPU for good
	wanted := setOf(ids)
	for pass, changed := 0, true; changed && pass < maxPasses; pass++ {
		changed = false
		for _, thread := range Threads() {
			var bound unix.CPUSet
			if unix.SchedGetaffinity(thread, &bound) == nil && bound != wanted {
				unix.SchedSetaffinity(thread, &wanted)
				changed = true
			}
		}
	}
}

// Threads returns the process's threads, or none where /proc is not mounted.
func Threads() (ids []int) {
	entries, _ := os.ReadDir("/proc/self/task")
	for _, entry := range entries {
		if id, err := strconv.Atoi(entry.Name()); err == nil {
			ids = append(ids, id)
		}
	}
	return ids
}

// Current returns the CPU that the caller is on, if the system tells.
func Current() (id int, known bool) {
	var cpu uint32
	_, _, errno := unix.RawSyscall(unix.SYS_GETCPU, uintptr(unsafe.Pointer(&cpu)), 0, 0)
	return int(cpu), errno == 0
}

// YieldThread lets another thread have this CPU.
func YieldThread() { unix.Syscall(unix.SYS_SCHED_YIELD, 0, 0, 0) }
