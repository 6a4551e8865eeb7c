package topology

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"pgregory.net/rapid"
)

// madeUp returns the files of a host whose cores have the given numbers of threads. Like Linux, it numbers
// the first threads of all cores first; it also leaves holes.
func madeUp(threads []int, coresPerCache, coresPerPackage int) (fstest.MapFS, []int) {
	files, ids := fstest.MapFS{}, []int(nil)
	idsOf := func(from, to int) (list []int) {
		for core := from; core < min(to, len(threads)); core++ {
			for thread := range threads[core] {
				list = append(list, 3*(thread*len(threads)+core)+1)
			}
		}
		return list
	}
	for core := range threads {
		firstOfCache := core / coresPerCache * coresPerCache
		for _, id := range idsOf(core, core+1) {
			ids = append(ids, id)
			for name, text := range map[string]string{
				"topology/physical_package_id":           fmt.Sprint(core / coresPerPackage),
				"topology/thread_siblings_list":          FormatList(idsOf(core, core+1)),
				"cache/index0/level":                     "1",
				"cache/index0/shared_cpu_list":           FormatList(idsOf(core, core+1)),
				"cache/index3/level":                     "3",
				"cache/index3/shared_cpu_list":           FormatList(idsOf(firstOfCache, firstOfCache+coresPerCache)),
				fmt.Sprint("node", core/coresPerPackage): "",
			} {
				files[fmt.Sprintf("sys/devices/system/cpu/cpu%d/%s", id, name)] = &fstest.MapFile{Data: []byte(text + "\n")}
			}
		}
	}
	slices.Sort(ids)
	return files, ids
}

func TestReadFindsWhatCPUsShare(t *testing.T) {
	cpus := Read(madeUp([]int{2, 2, 1, 1, 2, 1}, 2, 4))
	if got, want := cpus.IDs(), []int{1, 19, 4, 22, 7, 10, 13, 31, 16}; !slices.Equal(got, want) {
		t.Errorf("the order is %v, want %v", got, want)
	}
	if want := "packages 2, nodes 2, last-level caches 3, cores 6"; !strings.HasSuffix(cpus.String(), want) {
		t.Errorf("%v, want %s", cpus, want)
	}
	if bare := Read(fstest.MapFS{}, []int{3, 9}); Between(bare[0], bare[1]) != SameCache {
		t.Errorf("with no files, the CPUs are %+v", bare)
	}
}

func checkPlan(t interface{ Fatalf(string, ...any) }, cpus CPUs) (rounds int) {
	place, seen, plan := map[int]CPU{}, map[Pair]bool{}, NewPlan(cpus)
	for _, c := range cpus {
		place[c.ID] = c
	}
	for farthest := OtherPackage; rounds == 0 || !plan.Finished(); rounds++ {
		busy := map[int]bool{}
		for i, pair := range plan.Next(len(cpus)) {
			distance := Between(place[pair[0]], place[pair[1]])
			if seen[pair] || busy[pair[0]] || busy[pair[1]] || distance > farthest {
				t.Fatalf("round %d repeats %v or one of its CPUs, or has it too late", rounds, pair)
			}
			if seen[pair], busy[pair[0]], busy[pair[1]] = true, true, true; i == 0 {
				farthest = distance
			}
		}
	}
	if len(seen) != cpus.PairCount() || rounds > 2*len(cpus) {
		t.Fatalf("%d of %d pairs in %d rounds", len(seen), cpus.PairCount(), rounds)
	}
	return rounds
}

func TestPlanCoversEveryPairFarthestFirst(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		threads := rapid.SliceOfN(rapid.IntRange(1, 2), 1, 12).Draw(t, "threads")
		perCache := rapid.IntRange(1, 4).Draw(t, "cores in a cache")
		checkPlan(t, Read(madeUp(threads, perCache, perCache*rapid.IntRange(1, 3).Draw(t, "caches in a package"))))
	})
	var large CPUs
	for id := range 256 {
		large = append(large, CPU{ID: 2 * id, Package: id / 128, Node: id / 64, Cache: id / 16, Core: id / 2})
	}
	if rounds := checkPlan(t, large); rounds != 255 {
		t.Errorf("256 CPUs take %d rounds, want the least, 255", rounds)
	}
	checkPlan(t, large[7:250])
}

func TestLists(t *testing.T) {
	if ids, err := ParseList("16,0-2,2"); err != nil || FormatList(ids) != "0-2,16" {
		t.Errorf("got %v, %v", ids, err)
	}
	for _, bad := range []string{"", "a", "1-", "-1", "3-1", "1,,2", "0-99999999", "1 2"} {
		if ids, err := ParseList(bad); err == nil {
			t.Errorf("%q is %v", bad, ids)
		}
	}
}

func TestQuotaIsTheTightestOfTheAncestors(t *testing.T) {
	for want, texts := range map[float64]map[string]string{
		0:    {"proc/self/cgroup": "0::/a\n", "sys/fs/cgroup/a/cpu.max": "max 100000\n"},
		1.5:  {"proc/self/cgroup": "0::/a/b\n", "sys/fs/cgroup/a/b/cpu.max": "400000 100000\n", "sys/fs/cgroup/cpu.max": "150000 100000\n"},
		1.25: {"proc/self/cgroup": "0::/a\n", "sys/fs/cgroup/a/cpu.max": "125000 100000\n", "sys/fs/cgroup/cpu.max": "400000 100000\n"},
		0.5:  {"proc/self/cgroup": "3:cpu,cpuacct:/a\n", "sys/fs/cgroup/cpu,cpuacct/a/cpu.cfs_quota_us": "50000\n", "sys/fs/cgroup/cpu,cpuacct/a/cpu.cfs_period_us": "100000\n"},
	} {
		files := fstest.MapFS{}
		for name, text := range texts {
			files[name] = &fstest.MapFile{Data: []byte(text)}
		}
		got := Quota(files)
		weak := slices.ContainsFunc(Host{CPUs: make(CPUs, 2), Quota: got}.Weaknesses(), func(s string) bool { return strings.Contains(s, "quota") })
		if got != want || weak != (want > 0) {
			t.Errorf("the quota is %v, want %v; called weak: %v", got, want, weak)
		}
	}
}

func TestBindAndConfineAreUndone(t *testing.T) {
	host, procs := Discover(), runtime.GOMAXPROCS(0)
	if !host.CanBind {
		t.Skip(NoBinding)
	}
	for _, id := range host.CPUs.IDs() {
		undo, bound := Bind(id)
		at, _ := Current()
		undo()
		undo = Confine([]int{id})
		confined, confinedProcs := Discover().CPUs.IDs(), runtime.GOMAXPROCS(0)
		undo()
		if after := runtime.GOMAXPROCS(0); confinedProcs != 1 || after != procs {
			t.Errorf("CPU %d: GOMAXPROCS is %d, and then %d; want 1 and %d", id, confinedProcs, after, procs)
		}
		if !bound || at != id || !slices.Equal(confined, []int{id}) || !slices.Equal(Discover().CPUs, host.CPUs) {
			t.Errorf("CPU %d: bound %v on %d, confined to %v, and then on %v", id, bound, at, confined, Discover().CPUs)
		}
	}
}
