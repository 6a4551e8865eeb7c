//go:build kernsync_model

package kfifo

import (
	"context"
	"errors"
	"io"
	"math"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/kernsync/kernsync/internal/model"
	"github.com/kernsync/kernsync/internal/park"
)

func modelChan() *Chan[int] {
	c, _ := NewChan[int](2)
	c.s.fifo.restartAt(math.MaxUint32)
	return c
}

// sendAll sends 1 to n, or until a send fails, and returns what went.
func sendAll(ctx context.Context, c *Chan[int], n int) (sent []int) {
	for v := 1; v <= n && c.Send(ctx, v) == nil; v++ {
		sent = append(sent, v)
	}
	return sent
}

// Nothing closes here, since a Close would make up for a lost wake-up.
func TestModelChanLosesNoWakeUp(t *testing.T) {
	model.Check(t, model.Bounds{}, func() {
		c, ctx := modelChan(), context.Background()
		model.Parallel(func() { sendAll(ctx, c, 4) }, func() {
			for want := 1; want <= 4; want++ {
				got, err := c.Recv(ctx)
				model.Assert(got == want && err == nil, "Recv = %d, %v; want %d", got, err, want)
			}
		})
	})
}

func TestModelChanTryCallsWake(t *testing.T) {
	model.Check(t, model.Bounds{}, func() {
		there, back, ctx := modelChan(), modelChan(), context.Background()
		back.SendBatch(ctx, []int{1, 2})
		model.Parallel(func() {
			there.Recv(ctx)
			back.Send(ctx, 3)
		}, func() {
			model.Assert(there.TrySend(1) == nil, "TrySend failed")
			_, err := back.TryRecv()
			model.Assert(err == nil, "TryRecv: %v", err)
		})
	})
}

func TestModelChanClose(t *testing.T) {
	for name, send := range map[string]func(*Chan[int]) []int{
		"Send": func(c *Chan[int]) []int { return sendAll(context.Background(), c, 2) },
		"SendBatch": func(c *Chan[int]) []int {
			items := []int{1, 2, 3}
			n, _ := c.SendBatch(context.Background(), items)
			return items[:n]
		},
	} {
		t.Run(name, func(t *testing.T) {
			model.Check(t, model.Bounds{}, func() {
				c := modelChan()
				var sent, received []int
				var reason model.Plain[int]
				model.Parallel(func() { sent = send(c) }, func() {
					received = slices.Collect(c.All(context.Background()))
					reason.Get()
				}, func() {
					reason.Set(1)
					c.Close()
				})
				model.Assert(slices.Equal(sent, received), "sent %v, received %v", sent, received)
				_, err := c.TryRecv()
				model.Assert(err == ErrClosed && c.Len() == 0, "afterwards: %v, with %d queued", err, c.Len())
			})
		})
	}
}

func TestModelChanCloseDecidesOneSend(t *testing.T) {
	model.Check(t, model.Bounds{Weak: 2}, func() {
		c := modelChan()
		var reason model.Plain[int]
		model.Parallel(func() {
			if c.TrySend(1) != nil {
				reason.Get()
			}
		}, func() {
			reason.Set(1)
			c.Close()
			v, err := c.TryRecv()
			model.Assert(v == 1 || err == ErrClosed, "TryRecv = %d, %v", v, err)
		})
	})
}

func TestModelChanCancel(t *testing.T) {
	model.Check(t, model.Bounds{Random: 10000}, func() {
		c := modelChan()
		ctx, cancel := context.WithCancel(context.Background())
		var sent, received []int
		model.Parallel(func() { sent = sendAll(ctx, c, 3) }, func() {
			for v, err := c.Recv(ctx); err == nil; v, err = c.Recv(ctx) {
				received = append(received, v)
			}
		}, cancel)
		c.Close()
		received = slices.AppendSeq(received, c.All(context.Background()))
		model.Assert(slices.Equal(sent, received), "sent %v, received %v", sent, received)
	})
}

func modelPipe() (*PipeReader, *PipeWriter) {
	r, w, _ := NewPipe(2)
	r.p.bytes.fifo.restartAt(math.MaxUint32)
	return r, w
}

func readToError(r io.Reader) (all string, err error) {
	for b := make([]byte, 2); err == nil; {
		var n int
		n, err = r.Read(b)
		all += string(b[:n])
	}
	return all, err
}

func TestModelTurnOrdersItsHolders(t *testing.T) {
	model.Check(t, model.Bounds{}, func() {
		var g turn
		var guarded model.Plain[int]
		use := func() {
			if g.tryTake() || g.await(park.Plain, nil) {
				guarded.Set(1)
				g.pass()
			}
		}
		model.Parallel(use, use)
	})
}

func TestModelPipeKeepsWritesWhole(t *testing.T) {
	model.Check(t, model.Bounds{Random: 10000}, func() {
		r, w := modelPipe()
		got := make([]byte, 5)
		model.Parallel(
			func() { w.Write([]byte("abc")) },
			func() { w.Write([]byte("x")) },
			func() { w.Write([]byte("x")) },
			func() { io.ReadFull(r, got) },
		)
		model.Assert(slices.Contains([]string{"abcxx", "xabcx", "xxabc"}, string(got)), "read %q", got)
	})
}

func TestModelPipeClose(t *testing.T) {
	reason := errors.New("reason")
	t.Run("writer", func(t *testing.T) {
		model.Check(t, model.Bounds{Random: 10000}, func() {
			r, w := modelPipe()
			var n int
			var got string
			model.Parallel(func() {
				var err error
				n, err = w.Write([]byte("abc"))
				model.Assert(n == 3 || err == io.ErrClosedPipe, "Write = %d, %v", n, err)
			}, func() {
				var err error
				got, err = readToError(r)
				model.Assert(err == reason, "Read: %v", err)
			}, func() { w.CloseWithError(reason) })
			model.Assert(got == "abc"[:n], "wrote %d bytes, read %q", n, got)
		})
	})
	t.Run("reader", func(t *testing.T) {
		model.Check(t, model.Bounds{Random: 10000}, func() {
			r, w := modelPipe()
			write := func() {
				_, err := w.Write([]byte("abc"))
				model.Assert(err == reason, "Write: %v", err)
			}
			model.Parallel(write, write, func() { r.CloseWithError(reason) })
		})
	})
	t.Run("both", func(t *testing.T) {
		model.Check(t, model.Bounds{}, func() {
			r, w := modelPipe()
			model.Parallel(func() { w.Close() }, func() {
				w.SetWriteDeadline(time.Time{})
				r.Close()
			})
		})
	})
}

func TestModelPipeDeadlineReachesQueuedReads(t *testing.T) {
	model.Check(t, model.Bounds{Random: 10000}, func() {
		r, w := modelPipe()
		read := func() {
			_, err := readToError(r)
			model.Assert(err == os.ErrDeadlineExceeded, "Read: %v", err)
		}
		model.Parallel(read, read, read, func() { r.SetReadDeadline(time.Unix(1, 0)) })
		r.SetReadDeadline(time.Time{})
		w.Write([]byte("a"))
		n, err := r.Read(make([]byte, 1))
		model.Assert(n == 1 && err == nil, "afterwards Read = %d, %v", n, err)
	})
}
