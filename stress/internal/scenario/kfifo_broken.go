package scenario

import (
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/kernsync/kernsync/kfifo"
	"github.com/kernsync/kernsync/stress/internal/torture"
)

var kfifoFaults = []torture.Fault{
	{Scenario: "kfifo/single", Flaw: "tears an item at the wrap", Setup: ringDelivery(breakFifo[tearingPut], 1, oneByOne), Report: "corrupt item"},
	{Scenario: "kfifo/single", Flaw: "mishandles the counter wrap", Setup: ringDelivery(newWideningRing, 1, oneByOne), Report: "out of order|twice"},
	{Scenario: "kfifo/single", Flaw: "publishes, yields, then copies", Setup: ringDelivery(breakFifo[prematureFifo], 1, oneByOne), Report: "corrupt item|out of order|twice", Racy: true},
	{Scenario: "kfifo/bulk", Flaw: "publishes before it copies", Setup: ringDelivery(breakFifo[prematureFifo], 1, inBulk), Report: "corrupt item|out of order|twice", Racy: true, Parallel: true},
	{Scenario: "kfifo/bulk", Flaw: "reverses a batch", Setup: ringDelivery(breakFifo[reversingOut], 1, inBulk), Report: "out of order"},
	{Scenario: "kfifo/bulk", Flaw: "miscounts", Setup: ringDelivery(breakFifo[miscountingLen], 1, inBulk), Report: "drained ring"},
	{Scenario: "kfifo/zero-copy", Flaw: "swaps the two slices", Setup: ringDelivery(breakFifo[swappedPrepare], 1, inPlace), Report: "out of order|twice"},
	{Scenario: "kfifo/locked", Flaw: "repeats an item", Setup: ringDelivery(newRepeatingGet, 4, singlyOrInBulk), Report: "twice"},
	{Scenario: "kfifo/records", Flaw: "truncates past the wrap", Setup: recordDelivery(newTruncatingRecords), Report: "corrupt record"},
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

// A wideningRing compares its counters instead of subtracting them, so once in has
// wrapped it no longer sees that it is full.
type wideningRing struct {
	ring    // for the methods that oneByOne does not call
	slots   []atomic.Pointer[item]
	in, out atomic.Uint32
}

func newWideningRing(size int) (*wideningRing, error) {
	r := &wideningRing{slots: make([]atomic.Pointer[item], size)}
	r.in.Store(uint32(-wrapLaps * size))
	r.out.Store(r.in.Load())
	return r, nil
}

func (r *wideningRing) Len() int { return int(r.in.Load() - r.out.Load()) }

func (r *wideningRing) Put(it item) bool {
	in := r.in.Load()
	if uint64(in) >= uint64(r.out.Load())+uint64(len(r.slots)) {
		return false
	}
	r.slots[in%uint32(len(r.slots))].Store(&it)
	r.in.Add(1)
	return true
}

func (r *wideningRing) Get() (item, bool) {
	if r.Len() == 0 {
		return item{}, false
	}
	defer r.out.Add(1)
	return *r.slots[r.out.Load()%uint32(len(r.slots))].Load(), true
}

// A prematureFifo moves its index before it fills the slots.
type prematureFifo wrappedFifo

func (r prematureFifo) In(batch []item) int {
	slots := r.publish(len(batch))
	for i := range slices.Backward(slots) { // so that it meets the receiver half way
		slots[i] = batch[i]
	}
	return len(slots)
}

func (r prematureFifo) Put(it item) bool {
	slots := r.publish(1)
	runtime.Gosched() // shows the fault even to one CPU
	return copy(slots, []item{it}) == 1
}

func (r prematureFifo) publish(most int) []item {
	slots, _ := r.InPrepare()
	slots = slots[:min(len(slots), most)]
	r.InFinish(len(slots))
	return slots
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
