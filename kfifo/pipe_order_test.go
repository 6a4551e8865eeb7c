package kfifo

import (
	"io"
	"testing"

	"github.com/kernsync/kernsync/internal/testing/testkit"
)

func TestPipeServesWritersInOrderOfArrival(t *testing.T) {
	r, w, _ := NewPipe(2)
	w.Write([]byte("ab"))
	var tasks []testkit.Task
	for place, b := range []byte("cdefgh") {
		tasks = append(tasks, testkit.Go(func() { w.Write([]byte{b}) }))
		testkit.AwaitParked(t, place+1)
	}
	got := make([]byte, 8)
	testkit.Wait(t, append(tasks, testkit.Go(func() { io.ReadFull(r, got) }))...)
	if string(got) != "abcdefgh" {
		t.Errorf("read %q, want abcdefgh", got)
	}
}

func TestPipeServesReadersInOrderOfArrival(t *testing.T) {
	r, w, _ := NewPipe(2)
	got := make([]byte, 6)
	var tasks []testkit.Task
	for place := range got {
		tasks = append(tasks, testkit.Go(func() { r.Read(got[place : place+1]) }))
		testkit.AwaitParked(t, place+1)
	}
	testkit.Wait(t, append(tasks, testkit.Go(func() { w.Write([]byte("abcdef")) }))...)
	if string(got) != "abcdef" {
		t.Errorf("the readers got %q, want abcdef", got)
	}
}
