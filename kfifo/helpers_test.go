package kfifo

import (
	"flag"
	"fmt"
	"os"
	"runtime"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"
)

// TestMain fixes rapid's seed, so that a run can be repeated. -rapid.seed overrides it.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

// queue is what Fifo and Locked have in common.
type queue[T any] interface {
	Put(T) bool
	In([]T) int
	Get() (T, bool)
	Peek() (T, bool)
	Out([]T) int
	OutPeek([]T) int
	Skip(int) int
	ResetOut()
	Reset()
	Size() int
	Len() int
	Avail() int
	IsEmpty() bool
	IsFull() bool
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func equal[T any](t rapid.TB, what string, got, want T) {
	t.Helper()
	if !cmp.Equal(want, got, cmpopts.EquateEmpty(), cmpopts.EquateErrors()) {
		t.Fatalf("%s (-want +got):\n%s", what, cmp.Diff(want, got, cmpopts.EquateEmpty(), cmpopts.EquateErrors()))
	}
}

// panicOf returns what f panics with, or "" if it returns.
func panicOf(f func()) (message string) {
	defer func() {
		if r := recover(); r != nil {
			message = fmt.Sprint(r)
		}
	}()
	f()
	return ""
}

// counterStarts draws a counter that is about to change sign or to wrap.
func counterStarts(size int) *rapid.Generator[uint32] {
	return rapid.Custom(func(t *rapid.T) uint32 {
		edge := rapid.SampledFrom([]uint32{0, 1 << 31}).Draw(t, "edge")
		return edge - rapid.Uint32Range(0, 2*uint32(size)).Draw(t, "short by")
	})
}

// A patience bounds the polling of a concurrent test.
type patience struct {
	t        *testing.T
	deadline time.Time
}

func newPatience(t *testing.T) patience { return patience{t, time.Now().Add(time.Minute)} }

// yield lets others run, and ends the goroutine once the test has failed or run out of time.
func (p patience) yield() {
	if time.Now().After(p.deadline) {
		p.t.Error("timed out")
	}
	if p.t.Failed() {
		runtime.Goexit()
	}
	runtime.Gosched()
}
