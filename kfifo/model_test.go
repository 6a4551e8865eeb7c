//go:build kernsync_model

package kfifo

import (
	"math"
	"slices"
	"testing"

	"github.com/kernsync/kernsync/internal/model"
)

func modelFifo[T any]() *Fifo[T] {
	f, _ := New[T](2)
	f.restartAt(math.MaxUint32)
	return f
}

// Each way of adding must pair with each way of removing. Pointers make the
// consumer write to the slots too.
func TestModelFifo(t *testing.T) {
	producers := map[string]func(f *Fifo[*int], src []*int) int{
		"Put": func(f *Fifo[*int], src []*int) int {
			if f.Put(src[0]) {
				return 1
			}
			return 0
		},
		"In": (*Fifo[*int]).In,
		"InPrepare": func(f *Fifo[*int], src []*int) int {
			first, _ := f.InPrepare()
			n := copy(first, src)
			f.InFinish(n)
			return n
		},
	}
	consumers := map[string]func(f *Fifo[*int]) []*int{
		"Get": func(f *Fifo[*int]) []*int {
			if v, ok := f.Get(); ok {
				return []*int{v}
			}
			return nil
		},
		"Out": func(f *Fifo[*int]) []*int {
			dst := make([]*int, 2)
			return dst[:f.Out(dst)]
		},
		"PeekSkip": func(f *Fifo[*int]) []*int {
			if v, ok := f.Peek(); ok && f.Skip(1) == 1 {
				return []*int{v}
			}
			return nil
		},
		"OutPrepare": func(f *Fifo[*int]) []*int {
			got := slices.Concat(f.OutPrepare())
			f.OutFinish(len(got))
			return got
		},
	}
	items := []*int{new(int), new(int), new(int), new(int)}
	for in, produce := range producers {
		for out, consume := range consumers {
			t.Run(in+"-"+out, func(t *testing.T) {
				model.Check(t, model.Bounds{Preemptions: 3, Weak: 2}, func() {
					f := modelFifo[*int]()
					var got []*int
					model.Parallel(func() {
						for sent := 0; sent < len(items); {
							sent += orYield(produce(f, items[sent:]))
						}
					}, func() {
						for len(got) < len(items) {
							more := consume(f)
							got = append(got, more[:orYield(len(more))]...)
						}
					})
					model.Assert(slices.Equal(got, items), "received %v, want %v", got, items)
				})
			})
		}
	}
}

func orYield(progress int) int {
	if progress == 0 {
		model.Yield()
	}
	return progress
}

func TestModelLenStaysInRange(t *testing.T) {
	model.Check(t, model.Bounds{Preemptions: 3, Weak: 2}, func() {
		f := modelFifo[int]()
		model.Parallel(func() {
			f.In([]int{1, 2})
			f.In([]int{3, 4})
		}, f.ResetOut, func() {
			n := f.Len()
			model.Assert(0 <= n && n <= f.Size(), "Len = %d", n)
		})
	})
}

func TestModelRecords(t *testing.T) {
	records := []string{"ab", "", "c"}
	model.Check(t, model.Bounds{Preemptions: 3, Weak: 2}, func() {
		r, _ := NewRecords(4, 2)
		r.bytes.restartAt(math.MaxUint32)
		model.Parallel(func() {
			for _, rec := range records {
				for r.In([]byte(rec)) != nil {
					model.Yield()
				}
			}
		}, func() {
			for _, want := range records {
				dst := make([]byte, 2)
				n, err := r.Out(dst)
				for ; err != nil; n, err = r.Out(dst) {
					model.Yield()
				}
				model.Assert(string(dst[:n]) == want, "received %q, want %q", dst[:n], want)
			}
		})
	})
}

func TestModelLocked(t *testing.T) {
	model.Check(t, model.Bounds{Random: 5000}, func() {
		l, _ := NewLocked[int](2)
		l.fifo.restartAt(math.MaxUint32)
		balance := 0
		produce := func() {
			for _, v := range []int{1, 10} {
				if l.Put(v) {
					balance += v
				}
			}
		}
		consume := func() {
			for range 2 {
				v, _ := l.Get()
				balance -= v
			}
		}
		model.Parallel(produce, produce, consume, consume)
		consume()
		model.Assert(balance == 0, "elements worth %d were lost", balance)
	})
}
