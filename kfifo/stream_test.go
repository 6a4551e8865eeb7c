package kfifo

import (
	"bytes"
	"errors"
	"sync"
	"sync/atomic"
	"testing"
)

func streamLength() int {
	if testing.Short() {
		return 4_000
	}
	return 20_000
}

// produce adds some of src, by a method that depends on turn.
func produce[T any](f *Fifo[T], src []T, turn int) int {
	switch turn % 3 {
	case 0:
		if f.Put(src[0]) {
			return 1
		}
		return 0
	case 1:
		return f.In(src)
	}
	first, second := f.InPrepare()
	n := copy(first, src)
	n += copy(second, src[n:])
	f.InFinish(n)
	return n
}

// consume fills some of dst, by a method that depends on turn.
func consume[T any](f *Fifo[T], dst []T, turn int) int {
	switch turn % 4 {
	case 0:
		var ok bool
		if dst[0], ok = f.Get(); ok {
			return 1
		}
		return 0
	case 1:
		return f.Out(dst)
	case 2:
		return f.Skip(f.OutPeek(dst))
	}
	first, second := f.OutPrepare()
	n := copy(dst, first)
	n += copy(dst[n:], second)
	f.OutFinish(n)
	return n
}

func checkStream[T comparable](t *testing.T, edge uint32, element func(int) T) {
	f, p := must(New[T](16)), newPatience(t)
	sent := make([]T, streamLength())
	for i := range sent {
		sent[i] = element(i + 1)
	}
	f.restartAt(edge - uint32(len(sent)/2))

	var sides, observer sync.WaitGroup
	var done atomic.Bool
	sides.Go(func() {
		for rest, turn := sent, 0; len(rest) > 0; turn++ {
			avail := f.Avail()
			n := produce(f, rest[:min(len(rest), 1+turn%7)], turn)
			if rest = rest[n:]; n == 0 {
				if avail > 0 {
					t.Errorf("nothing fitted after Avail returned %d", avail)
				}
				p.yield()
			}
		}
	})
	sides.Go(func() {
		var dst [5]T
		for rest, turn := sent, 0; len(rest) > 0; turn++ {
			queued := f.Len()
			n := consume(f, dst[:1+turn%len(dst)], turn)
			for i, v := range dst[:n] {
				if v != rest[i] {
					t.Errorf("element %d is %v, want %v", len(sent)-len(rest)+i, v, rest[i])
					return
				}
			}
			if rest = rest[n:]; n == 0 {
				if queued > 0 {
					t.Errorf("nothing came out after Len returned %d", queued)
				}
				p.yield()
			}
		}
	})
	observer.Go(func() {
		for !done.Load() {
			for range 32 {
				if n, avail := f.Len(), f.Avail(); min(n, avail) < 0 || max(n, avail) > f.Size() {
					t.Errorf("a third goroutine saw Len %d and Avail %d in a ring of %d", n, avail, f.Size())
					return
				}
			}
			p.yield()
		}
	})
	sides.Wait()
	done.Store(true)
	observer.Wait()
	equal(t, "Len at the end", f.Len(), 0)
}

func TestFifoStream(t *testing.T) {
	t.Run("wide values across 2^31", func(t *testing.T) {
		checkStream(t, 1<<31, func(n int) [3]int { return [3]int{n, -n, n} })
	})
	t.Run("pointers across 2^32", func(t *testing.T) {
		checkStream(t, 0, func(n int) *int { return &n })
	})
}

func TestRecordsStream(t *testing.T) {
	r, p, count := must(NewRecords(256, 2)), newPatience(t), streamLength()
	r.bytes.restartAt(-uint32(count))
	var wg sync.WaitGroup
	wg.Go(func() {
		for i := range count {
			for rec := record(i%41, i); r.In(rec) != nil; {
				p.yield()
			}
		}
	})
	wg.Go(func() {
		dst := make([]byte, r.MaxRecord())
		for i := 0; i < count; {
			n, err := r.Out(dst)
			if errors.Is(err, ErrEmpty) {
				p.yield()
				continue
			}
			if want := record(i%41, i); err != nil || !bytes.Equal(dst[:n], want) {
				t.Errorf("record %d is %x, %v; want %x", i, dst[:n], err, want)
				return
			}
			i++
		}
	})
	wg.Wait()
}

func TestRecordsResetOutKeepsFraming(t *testing.T) {
	r, p := must(NewRecords(256, 1)), newPatience(t)
	var wg sync.WaitGroup
	var done atomic.Bool
	wg.Go(func() {
		for i := 0; !done.Load(); i++ {
			if r.In(record(i%41, i%41)) != nil {
				p.yield()
			}
		}
	})
	wg.Go(func() {
		defer done.Store(true)
		dst := make([]byte, r.MaxRecord())
		for range streamLength() / 10 {
			r.ResetOut()
			for r.IsEmpty() {
				p.yield()
			}
			if n, err := r.Out(dst); err != nil || !bytes.Equal(dst[:n], record(n, n)) {
				t.Errorf("after ResetOut came %x, %v", dst[:n], err)
				return
			}
		}
	})
	wg.Wait()
}

func TestLockedDeliversEachElementOnceInOrder(t *testing.T) {
	const workers = 3
	type item struct{ producer, serial int }
	l, p, each := must(NewLocked[item](16)), newPatience(t), streamLength()/workers
	deliveries := make([]atomic.Int32, workers*each)
	var received atomic.Int64
	var wg sync.WaitGroup
	for id := range workers {
		wg.Go(func() {
			for serial := 0; serial < each; {
				if serial%3 == 0 && serial+1 < each {
					serial += l.In([]item{{id, serial}, {id, serial + 1}})
				} else if l.Put(item{id, serial}) {
					serial++
				}
				if l.IsFull() {
					p.yield()
				}
			}
		})
		wg.Go(func() {
			var next [workers]int
			for received.Load() < int64(len(deliveries)) {
				var dst [3]item
				batch := dst[:l.Out(dst[:2])]
				if v, ok := l.Get(); ok {
					batch = append(batch, v)
				} else {
					p.yield()
				}
				for _, v := range batch {
					if v.serial < next[v.producer] {
						t.Errorf("%+v came after serial %d", v, next[v.producer]-1)
						return
					}
					next[v.producer] = v.serial + 1
					deliveries[v.producer*each+v.serial].Add(1)
				}
				received.Add(int64(len(batch)))
			}
		})
	}
	wg.Wait()
	for i := range deliveries {
		if n := deliveries[i].Load(); n != 1 {
			t.Fatalf("element %d of producer %d was delivered %d times", i%each, i/each, n)
		}
	}
}

func TestLockedResetWhileOthersRun(t *testing.T) {
	l := must(NewLocked[*int](8))
	var wg sync.WaitGroup
	for _, step := range []func(i int){
		func(i int) { l.Put(&i) },
		func(int) { l.Reset() },
		func(int) { l.ResetOut(); l.Skip(1) },
		func(int) {
			for _, got := range []taken[*int]{take(l.Peek()), take(l.Get())} {
				if got.OK && got.Value == nil {
					t.Error("a cleared slot was taken for an element")
				}
			}
		},
	} {
		wg.Go(func() {
			for i := 0; i < streamLength()/4 && !t.Failed(); i++ {
				step(i)
			}
		})
	}
	wg.Wait()
	l.Reset()
	equal(t, "level", levelOf(l), level{Size: 8, Avail: 8, Empty: true})
}
