package torture

import (
	"math/rand/v2"
	"runtime"
	"sync"
	"time"

	"github.com/kernsync/kernsync/stress/internal/topology"
)

// A disturbance upsets a trial until done is closed, then undoes what it changed.
type disturbance struct {
	name string
	run  func(t *Trial, r *rand.Rand, done <-chan struct{})

	movesThreads bool
}

var disturbances = func() []disturbance {
	all := []disturbance{
		{"stop-and-go", stopAndGo, false},
		{"GOMAXPROCS changes", changeProcs, true},
		{"collector pressure", pressCollector, false},
	}
	if runtime.GOOS == "linux" {
		all = append(all, disturbance{"threads moved among CPUs", moveThreads, true})
	}
	return all
}()

func (t *Trial) disturb() (stop func()) {
	done := make(chan struct{})
	var running sync.WaitGroup
	for _, d := range t.conditions.disturbances {
		r := childRand(t.seeds)
		running.Go(func() { d.run(t, r, done) })
	}
	return func() {
		close(done)
		running.Wait()
	}
}

// aWhile lets a disturbance strike several times in even a short slice.
func aWhile(r *rand.Rand) time.Duration {
	return time.Millisecond + time.Duration(r.Int64N(int64(20*time.Millisecond)))
}

// stopAndGo holds every worker between turns and releases them all at once, so
// that the primitives pass from busy to idle and back.
func stopAndGo(t *Trial, r *rand.Rand, done <-chan struct{}) {
	// A pause restarts the watchdog, so they end with the slice's time.
	for sleep(2*aWhile(r), done) && !t.finishing.Load() {
		resume := make(chan struct{})
		t.resume.Store(&resume)
		sleep(aWhile(r), done)
		t.resume.Store(nil)
		close(resume)
	}
}

func changeProcs(_ *Trial, r *rand.Rand, done <-chan struct{}) {
	usual := runtime.GOMAXPROCS(0)
	defer runtime.GOMAXPROCS(usual)
	choices := []int{1, 1 + usual/2, usual, usual + 1 + usual/2}
	for sleep(aWhile(r), done) {
		runtime.GOMAXPROCS(choices[r.IntN(len(choices))])
	}
}

// pressCollector stops the world, shrinks stacks and switches write barriers on.
// Its garbage overwrites whatever was freed too soon.
func pressCollector(_ *Trial, r *rand.Rand, done <-chan struct{}) {
	garbage := make([][]byte, 256)
	for sleep(aWhile(r)/4, done) {
		runtime.GC()
		for i := range garbage {
			garbage[i] = make([]byte, 8<<r.IntN(10))
		}
	}
}

// moveThreads binds each thread to one CPU after another, so that threads migrate
// in mid-operation, and some share a CPU while another sits idle.
func moveThreads(t *Trial, r *rand.Rand, done <-chan struct{}) {
	if !t.config.Host.CanBind {
		return
	}
	cpus := t.config.Host.CPUs.IDs()
	defer topology.BindAll(cpus)
	for sleep(aWhile(r), done) {
		for _, thread := range topology.Threads() {
			topology.BindThread(thread, []int{cpus[r.IntN(len(cpus))]}) // the thread may have ended
		}
	}
}
