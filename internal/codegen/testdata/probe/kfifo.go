package main

import (
	"github.com/kernsync/kernsync/internal/codegen/testdata/probe/stranger"
	"github.com/kernsync/kernsync/kfifo"
)

func init() {
	keep(put, stranger.Put)
	keep(get, stranger.Get)
	keep(putPointer)
	keep(getPointer)
	keep(in, out)
}

func put(f *kfifo.Fifo[int], v int) bool { return f.Put(v) }
func get(f *kfifo.Fifo[int]) (int, bool) { return f.Get() }

func putPointer(f *kfifo.Fifo[*int], v *int) bool { return f.Put(v) }
func getPointer(f *kfifo.Fifo[*int]) (*int, bool) { return f.Get() }

func in(f *kfifo.Fifo[int], src []int) int  { return f.In(src) }
func out(f *kfifo.Fifo[int], dst []int) int { return f.Out(dst) }
