package scenario

import (
	"bytes"
	"errors"

	"github.com/kernsync/kernsync/kfifo"
	"github.com/kernsync/kernsync/stress/internal/torture"
)

var kfifoScenarios = []torture.Scenario{{
	Name:     "kfifo/single",
	Checks:   "Put and Get keep order and checksums across the counter wrap",
	TwoParty: true,
	Setup:    ringDelivery(kfifo.New[item], 1, oneByOne),
}, {
	Name:     "kfifo/bulk",
	Checks:   "In and Out keep order and checksums across the counter wrap",
	TwoParty: true,
	Setup:    ringDelivery(kfifo.New[item], 1, inBulk),
}, {
	Name:     "kfifo/zero-copy",
	Checks:   "Prepare and Finish keep order and checksums across the counter wrap",
	TwoParty: true,
	Setup:    ringDelivery(kfifo.New[item], 1, inPlace),
}, {
	Name:   "kfifo/locked",
	Checks: "many senders and receivers get each item once, intact and in order",
	Setup:  ringDelivery(kfifo.NewLocked[item], 4, singlyOrInBulk),
}, {
	Name:     "kfifo/records",
	Checks:   "records arrive whole and in order across the counter wrap",
	TwoParty: true,
	Setup:    recordDelivery(kfifo.NewRecords),
}, {
	Name:     "kfifo/chan-wake",
	Checks:   "a Chan wakes each side for every single item",
	TwoParty: true,
	Setup:    channelWakeUps(kfifo.NewChan[item], oneToOne),
}, {
	Name:   "kfifo/chan-close",
	Checks: "a Chan closed in mid-flow delivers just what was sent",
	Setup:  channelEndings(kfifo.NewChan[item], oneToOne, byClose),
}, {
	Name:   "kfifo/chan-cancel",
	Checks: "cancelled calls on a Chan lose and repeat nothing",
	Setup:  channelEndings(kfifo.NewChan[item], oneToOne, byCancel),
}, {
	Name:     "kfifo/pipe-wake",
	Checks:   "a pipe wakes each end for every single byte",
	TwoParty: true,
	Setup:    pipeWakeUps(kfifo.NewPipe),
}, {
	Name:   "kfifo/pipe-writers",
	Checks: "parallel Writes to a pipe are never interleaved",
	Setup:  wholeWrites(kfifo.NewPipe),
}, {
	Name:   "kfifo/pipe-close",
	Checks: "a pipe timed out and closed in mid-flow delivers just what was written",
	Setup:  pipeEndings(kfifo.NewPipe),
}}

// lapsPastWrap returns how many times to fill a fresh ring. Its counters start
// four laps before they wrap.
func lapsPastWrap(w *torture.Worker) int { return 5 + w.Rand.IntN(4) }

type ring interface {
	Put(item) bool
	Get() (item, bool)
	In([]item) int
	Out([]item) int
	Len() int
}

type zeroCopyRing interface {
	ring
	InPrepare() (first, second []item)
	InFinish(n int)
	OutPrepare() (first, second []item)
	OutFinish(n int)
}

// An access is one way to use a ring.
type access[R ring] func(R) (send, receive mover)

// ringDelivery takes one fresh ring after another past its counters' wrap, each
// with perSide senders and as many receivers.
func ringDelivery[R ring](newRing func(size int) (R, error), perSide int, use access[R]) torture.Setup {
	return func(t *torture.Trial) {
		t.Go(t.Workers()/(2*perSide), func(w *torture.Worker) {
			for w.Running() {
				size := 2 << w.Rand.IntN(9)
				r, err := newRing(size)
				if err != nil {
					w.Fatalf("no ring of %d items: %v", size, err)
				}
				send, receive := use(r)
				deliverItems(w, size, perSide, send, receive)
				if left := r.Len(); left != 0 {
					w.Fatalf("a drained ring of %d has Len %d, want 0", size, left)
				}
			}
		})
	}
}

func deliverItems(w *torture.Worker, size, perSide int, send, receive mover) {
	each := size*lapsPastWrap(w)/perSide + 1
	maxBatch := size + 1 // so that some transfers are partial
	received := make([][]item, perSide)
	var roles []func(*torture.Worker)
	for i := range received {
		sent := newSource(w, each).items
		received[i] = make([]item, each)
		roles = append(roles,
			func(w *torture.Worker) { moveAll(w, sent, maxBatch, send) },
			func(w *torture.Worker) { moveAll(w, received[i], maxBatch, receive) })
	}
	w.Together(roles...)
	checkDelivery(w, received)
	w.Did(each * perSide)
}

func oneByOne[R ring](r R) (send, receive mover) {
	send = func(batch []item) (n int) {
		for n < len(batch) && r.Put(batch[n]) {
			n++
		}
		return n
	}
	receive = func(batch []item) int {
		for n := range batch {
			var ok bool
			if batch[n], ok = r.Get(); !ok {
				return n
			}
		}
		return len(batch)
	}
	return send, receive
}

func inBulk[R ring](r R) (send, receive mover) { return r.In, r.Out }

// singlyOrInBulk lets the random length of a batch choose its path.
func singlyOrInBulk[R ring](r R) (send, receive mover) {
	either := func(odd, even mover) mover {
		return func(batch []item) int {
			if len(batch)%2 == 1 {
				return odd(batch)
			}
			return even(batch)
		}
	}
	put, get := oneByOne(r)
	return either(put, r.In), either(get, r.Out)
}

func inPlace[R zeroCopyRing](r R) (send, receive mover) {
	send = func(batch []item) int {
		first, second := r.InPrepare()
		n := copy(first, batch)
		n += copy(second, batch[n:])
		r.InFinish(n)
		return n
	}
	receive = func(batch []item) int {
		first, second := r.OutPrepare()
		n := copy(batch, first)
		n += copy(batch[n:], second)
		r.OutFinish(n)
		return n
	}
	return send, receive
}

type recordRing interface {
	In(record []byte) error
	Out(dst []byte) (int, error)
	MaxRecord() int
}

// recordDelivery takes one fresh ring after another past its counters' wrap,
// with every size of header and records from empty to the longest that fits.
func recordDelivery[R recordRing](newRing func(size, headerBytes int) (R, error)) torture.Setup {
	return func(t *torture.Trial) {
		t.Go(t.Workers()/2, func(w *torture.Worker) {
			for w.Running() {
				size, headerBytes := 8<<w.Rand.IntN(9), 1<<w.Rand.IntN(3)
				r, err := newRing(size, headerBytes)
				if err != nil {
					w.Fatalf("no ring of %d bytes with %d-byte headers: %v", size, headerBytes, err)
				}
				records := randomRecords(w, size*lapsPastWrap(w), r.MaxRecord())
				w.Together(
					func(w *torture.Worker) { sendRecords(w, r, records) },
					func(w *torture.Worker) { expectRecords(w, r, records) })
				w.Did(len(records))
			}
		})
	}
}

func randomRecords(w *torture.Worker, totalBytes, maxRecord int) (records [][]byte) {
	for totalBytes > 0 {
		// Mostly short, so that the ring holds several at once.
		record := make([]byte, w.Rand.IntN(maxRecord+1)>>w.Rand.IntN(5))
		for i := range record {
			record[i] = byte(w.Rand.Uint32())
		}
		records = append(records, record)
		totalBytes -= len(record)
	}
	return records
}

func sendRecords(w *torture.Worker, r recordRing, records [][]byte) {
	for i, record := range records {
		var err error
		w.Await(func() bool {
			err = r.In(record)
			return !errors.Is(err, kfifo.ErrFull)
		})
		if err != nil {
			w.Fatalf("record %d, of %d bytes, was refused: %v", i, len(record), err)
		}
	}
}

func expectRecords(w *torture.Worker, r recordRing, records [][]byte) {
	dst := make([]byte, r.MaxRecord())
	for i, want := range records {
		var (
			n   int
			err error
		)
		w.Await(func() bool {
			n, err = r.Out(dst)
			return !errors.Is(err, kfifo.ErrEmpty)
		})
		if err != nil {
			w.Fatalf("record %d, of %d bytes, could not be read: %v", i, len(want), err)
		}
		if got := dst[:n]; !bytes.Equal(got, want) {
			w.Fatalf("corrupt record %d: got %x, want %x", i, got, want)
		}
	}
}
