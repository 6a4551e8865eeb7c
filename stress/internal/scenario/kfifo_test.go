package scenario

import (
	"slices"
	"sync"

	"github.com/kernsync/kernsync/kfifo"
)

var kfifoFaults = []fault{
	{scenario: "kfifo/single", flaw: "tears an item at the wrap", setup: ringDelivery(breakFifo[tearingPut], 1, oneByOne), report: "corrupt item"},
	{scenario: "kfifo/bulk", flaw: "reverses a batch", setup: ringDelivery(breakFifo[reversingOut], 1, inBulk), report: "out of order"},
	{scenario: "kfifo/bulk", flaw: "miscounts", setup: ringDelivery(breakFifo[miscountingLen], 1, inBulk), report: "drained ring"},
	{scenario: "kfifo/zero-copy", flaw: "swaps the two slices", setup: ringDelivery(breakFifo[swappedPrepare], 1, inPlace), report: "out of order|twice"},
	{scenario: "kfifo/locked", flaw: "repeats an item", setup: ringDelivery(newRepeatingGet, 4, singlyOrInBulk), report: "twice"},
	{scenario: "kfifo/records", flaw: "truncates past the wrap", setup: recordDelivery(newTruncatingRecords), report: "corrupt record"},
}

// wrapLaps is how many times a new ring fills before its counters wrap.
const wrapLaps = 4

type wrappedFifo = struct {
	*kfifo.Fifo[item]
}

func breakFifo[R ~wrappedFifo](size int) (R, error) {
	fifo, err := kfifo.New[item](size)
	return R{fifo}, err
}

type tearingPut wrappedFifo

func (r tearingPut) Put(it item) bool {
	if it.seq == wrapLaps*r.Size() {
		it.checksum++
	}
	return r.Fifo.Put(it)
}

type reversingOut wrappedFifo

func (r reversingOut) Out(batch []item) int {
	n := r.Fifo.Out(batch)
	slices.Reverse(batch[:n])
	return n
}

type miscountingLen wrappedFifo

func (r miscountingLen) Len() int { return r.Fifo.Len() + 1 }

type swappedPrepare wrappedFifo

func (r swappedPrepare) OutPrepare() (first, second []item) {
	second, first = r.Fifo.OutPrepare()
	return first, second
}

// A repeatingGet once hands out an item without removing it, as two receivers
// that both got past the lock would.
type repeatingGet struct {
	*kfifo.Locked[item]
	once sync.Once
}

func newRepeatingGet(size int) (*repeatingGet, error) {
	locked, err := kfifo.NewLocked[item](size)
	return &repeatingGet{Locked: locked}, err
}

func (r *repeatingGet) Get() (item, bool) {
	get := r.Locked.Get
	if !r.IsEmpty() {
		r.once.Do(func() { get = r.Peek })
	}
	return get()
}

type truncatingRecords struct {
	*kfifo.Records
	bytesOut int
}

func newTruncatingRecords(size, headerBytes int) (*truncatingRecords, error) {
	records, err := kfifo.NewRecords(size, headerBytes)
	return &truncatingRecords{Records: records}, err
}

func (r *truncatingRecords) Out(dst []byte) (int, error) {
	n, err := r.Records.Out(dst)
	if r.bytesOut += n; r.bytesOut > wrapLaps*r.Size() {
		n /= 2
	}
	return n, err
}
