//go:build race && !kernsync_model

package racetest

import (
	"runtime"
	"testing"

	"github.com/kernsync/kernsync/kfifo"
)

func made[T any](v T, err error) T {
	must(err == nil)
	return v
}

// items takes a ring of 4 round many times, so that slots are reused.
const items = 100

// stream returns a goroutine's body that succeeds in step once for each item.
func stream(step func() bool) func() {
	return func() {
		for range items {
			until(step)
		}
	}
}

type elementQueue interface {
	Put(*data) bool
	In([]*data) int
	Get() (*data, bool)
	Out([]*data) int
	Len() int
	Avail() int
	IsEmpty() bool
	IsFull() bool
}

func put(q elementQueue) func() bool { return func() bool { return q.Put(written()) } }

func get(q elementQueue) func() bool {
	return func() bool {
		d, ok := q.Get()
		if ok {
			d.write()
		}
		return ok
	}
}

func checkElementQueue(t *testing.T, q elementQueue) {
	var d data
	correct(t, "Put and Get", func() { together(stream(put(q)), stream(get(q))) })
	correct(t, "In and Out, watched", func() {
		together(stream(func() bool { return q.In([]*data{written()}) == 1 }), stream(func() bool {
			var dst [1]*data
			return q.Out(dst[:]) == 1 && dst[0].read() == 1
		}), stream(func() bool { runtime.Gosched(); return q.Len() >= 0 }))
	})
	racy(t, "write after Put", func() {
		inTurn(func() { must(q.Put(&d)); d.write() }, func() { must(get(q)()) })
	})
	racy(t, "queries order nothing", func() {
		inTurn(func() { d.write(); must(q.Put(&d)) }, func() {
			must(q.Len() == 1 && q.Avail() == 3 && !q.IsEmpty() && !q.IsFull())
			d.read()
		})
	})
}

func TestKfifoFifo(t *testing.T) {
	checkElementQueue(t, made(kfifo.New[*data](4)))

	f := made(kfifo.New[data](4))
	correct(t, "in place", func() {
		together(stream(func() bool {
			slots, _ := f.InPrepare()
			if len(slots) > 0 {
				slots[0].write()
				f.InFinish(1)
			}
			return len(slots) > 0
		}), stream(func() bool {
			slots, _ := f.OutPrepare()
			if len(slots) > 0 {
				slots[0].read()
				f.OutFinish(1)
			}
			return len(slots) > 0
		}))
	})
	racy(t, "slot written after InFinish", func() {
		inTurn(func() {
			slots, _ := f.InPrepare()
			f.InFinish(1)
			slots[0].write()
		}, func() {
			slots, _ := f.OutPrepare()
			slots[0].read()
		})
	})
}

func TestKfifoLocked(t *testing.T) {
	q := made(kfifo.NewLocked[*data](4))
	checkElementQueue(t, q)
	correct(t, "many on each side", func() {
		together(stream(put(q)), stream(put(q)), stream(get(q)), stream(get(q)))
	})
}

func TestKfifoRecords(t *testing.T) {
	r := made(kfifo.NewRecords(16, 1))
	send := func() bool { return r.In([]byte("abcd")) == nil }
	receive := func() bool {
		_, err := r.Out(make([]byte, 4))
		return err == nil
	}
	var d data
	correct(t, "stream", func() { together(stream(send), stream(receive)) })
	correct(t, "write before In", func() {
		inTurn(func() { d.write(); must(send()) }, func() { must(receive()); d.read() })
	})
	racy(t, "write after In", func() {
		inTurn(func() { must(send()); d.write() }, func() { must(receive()); d.read() })
	})
}
