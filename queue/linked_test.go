package queue

import (
	"runtime"
	"testing"
	"weak"

	"github.com/kernsync/kernsync/internal/testing/testkit"
)

func TestPoppedItemIsNotKeptAlive(t *testing.T) {
	type parcel [64]byte
	for name, c := range map[string]container[*parcel]{"Linked": new(Linked[*parcel]), "Stack": new(Stack[*parcel])} {
		var popped weak.Pointer[parcel]
		testkit.Run(t, func() { // its stack, and any copy there, ends with it
			p := new(parcel)
			popped = weak.Make(p)
			c.Push(p)
			c.Pop()
		})
		testkit.Eventually(t, "the item from "+name+" to be collected", func() bool {
			runtime.GC()
			return popped.Value() == nil
		})
		runtime.KeepAlive(c)
	}
}

func TestLinkedFinishesAStalledPush(t *testing.T) {
	var q Linked[int]
	q.Push(1)
	relink(&follow(&q.tail).next, nil, newNode(2)) // and the tail is left behind
	testkit.Run(t, func() { q.Push(3) })
	for want := 1; want <= 3; want++ {
		if got, ok := q.Pop(); got != want || !ok {
			t.Errorf("Pop = %d, %v; want %d", got, ok, want)
		}
	}
}
