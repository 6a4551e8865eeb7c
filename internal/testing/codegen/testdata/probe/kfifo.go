package main

import (
	"context"

	"github.com/kernsync/kernsync/internal/testing/codegen/testdata/probe/stranger"
	"github.com/kernsync/kernsync/kfifo"
)

func init() {
	keep(put, stranger.Put)
	keep(get, stranger.Get)
	keep(putPointer)
	keep(getPointer)
	keep(in, out)
	keep(send)
	keep(recv)
}

func put(f *kfifo.Fifo[int], v int) bool { return f.Put(v) }
func get(f *kfifo.Fifo[int]) (int, bool) { return f.Get() }

func putPointer(f *kfifo.Fifo[*int], v *int) bool { return f.Put(v) }
func getPointer(f *kfifo.Fifo[*int]) (*int, bool) { return f.Get() }

func in(f *kfifo.Fifo[int], src []int) int  { return f.In(src) }
func out(f *kfifo.Fifo[int], dst []int) int { return f.Out(dst) }

func send(ctx context.Context, c *kfifo.Chan[int], v int) error { return c.Send(ctx, v) }
func recv(ctx context.Context, c *kfifo.Chan[int]) (int, error) { return c.Recv(ctx) }
