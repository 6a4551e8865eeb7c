package scenario

import (
	"bytes"
	"context"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/kernsync/kernsync/stress/internal/torture"
)

// A sleeper is a goroutine that is about to wait. Only its stack shows for certain that it has joined a
// line: no delay is long enough on a busy host.
type sleeper struct{ header atomic.Pointer[[]byte] }

func (s *sleeper) announce() {
	buf := make([]byte, 64)
	header, _, _ := bytes.Cut(buf[:runtime.Stack(buf, false)], []byte("["))
	s.header.Store(&header)
}

func (s *sleeper) isParked() bool {
	header := s.header.Load()
	if header == nil {
		return false
	}
	for size := 64 << 10; ; size *= 4 {
		buf := make([]byte, size)
		if n := runtime.Stack(buf, true); n < size {
			_, rest, _ := bytes.Cut(buf[:n], append([]byte("\n\n"), *header...))
			stack, _, _ := bytes.Cut(rest, []byte("\n\n"))
			return bytes.Contains(stack, []byte(").Park("))
		}
	}
}

// boundedOvertaking checks that a lock's overdue waiter loses only a few turns to a holder that keeps
// coming back, however long the waiter takes to get a P.
func boundedOvertaking(newLock func() (holder, waiter sync.Locker)) torture.Setup {
	const (
		overdue  = 2 * time.Millisecond // a longer sleep only makes it more so
		maxTurns = 128                  // newcomers look at the clock every 64
	)
	return func(t *torture.Trial) {
		t.Go(1, func(w *torture.Worker) {
			for w.Running() {
				holder, waiter := newLock()
				var first sleeper
				var served atomic.Bool
				turns := 0
				holder.Lock()
				w.Together(func(*torture.Worker) {
					first.announce()
					waiter.Lock()
					defer waiter.Unlock()
					served.Store(true)
				}, func(w *torture.Worker) {
					defer holder.Unlock()
					w.Await(first.isParked)
					time.Sleep(overdue)
					for ; !served.Load() && turns <= maxTurns; turns++ {
						holder.Unlock()
						holder.Lock()
					}
				})
				if turns > maxTurns {
					w.Fatalf("unfair: an overdue waiter was overtaken more than %d times", maxTurns)
				}
				w.Did(1)
			}
		})
	}
}

func writerBehindWriter[L sync.Locker](newLock func() L) torture.Setup {
	return boundedOvertaking(func() (_, _ sync.Locker) { l := newLock(); return l, l })
}

type readWriteLocker interface {
	sync.Locker
	RLocker() sync.Locker
}

func writerBehindReader[L readWriteLocker](newLock func() L) torture.Setup {
	return boundedOvertaking(func() (_, _ sync.Locker) { l := newLock(); return l.RLocker(), l })
}

func readerBehindWriter[L readWriteLocker](newLock func() L) torture.Setup {
	return boundedOvertaking(func() (_, _ sync.Locker) { l := newLock(); return l, l.RLocker() })
}

type lineSender interface {
	Send(context.Context, int) error
	TrySend(int) error
}

type lineReceiver interface {
	Recv(context.Context) (int, error)
	TryRecv() (int, error)
}

const lineLength = 3

// lineUp starts each call once the one before it sleeps, and serve once they all do.
// If the trial is abandoned first, it cancels those that sleep.
func lineUp(w *torture.Worker, cancel func(), call func(w *torture.Worker, place int), serve func(*torture.Worker)) {
	var join func(w *torture.Worker, place int)
	join = func(w *torture.Worker, place int) {
		if place == lineLength {
			serve(w)
			return
		}
		var s sleeper
		w.Together(func(w *torture.Worker) {
			s.announce()
			call(w, place)
		}, func(w *torture.Worker) {
			parked := false
			defer func() {
				if !parked {
					cancel()
				}
			}()
			w.Await(s.isParked)
			parked = true
			join(w, place+1)
		})
	}
	join(w, 0)
}

// inRounds gives each round a context that ends with it, so that a violation leaves nobody asleep.
func inRounds(round func(context.Context, context.CancelFunc, *torture.Worker)) torture.Setup {
	return func(t *torture.Trial) {
		t.Go(1, func(w *torture.Worker) {
			for w.Running() {
				ctx, cancel := context.WithCancel(context.Background())
				round(ctx, cancel, w)
				cancel()
				w.Did(1)
			}
		})
	}
}

// receiverOrder checks that blocked receivers are served in order of arrival, and before any TryRecv.
func receiverOrder(newQueue func() (lineSender, lineReceiver)) torture.Setup {
	return inRounds(func(ctx context.Context, cancel context.CancelFunc, w *torture.Worker) {
		in, out := newQueue()
		lineUp(w, cancel, func(w *torture.Worker, place int) {
			if got, err := out.Recv(ctx); ctx.Err() == nil && (got != place || err != nil) {
				w.Fatalf("unfair: receiver %d in line got item %d, %v", place, got, err)
			}
		}, func(w *torture.Worker) {
			for item := range lineLength {
				in.Send(ctx, item)
				if got, err := out.TryRecv(); err == nil {
					cancel()
					w.Fatalf("unfair: TryRecv took item %d ahead of a sleeper", got)
				}
			}
		})
	})
}

// senderOrder checks that blocked senders are served in order of arrival, and before any TrySend.
func senderOrder(newQueue func() (lineSender, lineReceiver)) torture.Setup {
	return inRounds(func(ctx context.Context, cancel context.CancelFunc, w *torture.Worker) {
		in, out := newQueue()
		size := 0
		for in.TrySend(size) == nil {
			size++
		}
		lineUp(w, cancel, func(_ *torture.Worker, place int) { in.Send(ctx, size+place) }, func(w *torture.Worker) {
			defer cancel()
			for want := range size + lineLength {
				if got, err := out.Recv(ctx); got != want || err != nil {
					w.Fatalf("unfair: received item %d, %v, want %d", got, err, want)
				}
				if want < lineLength && in.TrySend(-1) == nil {
					w.Fatalf("unfair: TrySend took a slot ahead of a sleeper")
				}
			}
		})
	})
}
