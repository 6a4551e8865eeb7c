package kfifo_test

import (
	"fmt"
	"log"
	"runtime"
	"slices"
	"sync"

	"github.com/kernsync/kernsync/kfifo"
)

// One goroutine produces and another consumes. Neither call waits, so each side
// chooses what to do when it cannot go on.
func Example() {
	f, err := kfifo.New[int](16)
	if err != nil {
		log.Fatal(err)
	}
	go func() {
		for i := 1; i <= 100; i++ {
			for !f.Put(i) {
				runtime.Gosched()
			}
		}
	}()

	sum := 0
	for received := 0; received < 100; {
		if v, ok := f.Get(); ok {
			sum += v
			received++
		} else {
			runtime.Gosched()
		}
	}
	fmt.Println(sum)
	// Output: 5050
}

// In and Out move as much as they can, and say how much that was.
func ExampleFifo() {
	f, err := kfifo.New[string](3) // rounded up to 4
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(f.In([]string{"a", "b", "c", "d", "e"}), "of 5 fitted")

	dst := make([]string, 3)
	fmt.Println(dst[:f.Out(dst)])
	fmt.Println(dst[:f.Out(dst)])
	// Output:
	// 4 of 5 fitted
	// [a b c]
	// [d]
}

// Prepare and Finish let each side work in the ring itself.
func ExampleFifo_InPrepare() {
	f, err := kfifo.New[byte](8)
	if err != nil {
		log.Fatal(err)
	}
	for _, word := range []string{"first", "second"} {
		first, second := f.InPrepare()
		n := copy(first, word)
		n += copy(second, word[n:])
		f.InFinish(n)

		first, second = f.OutPrepare()
		fmt.Printf("%q %q\n", first, second)
		f.OutFinish(len(first) + len(second))
	}
	// Output:
	// "first" ""
	// "sec" "ond"
}

func ExampleLocked() {
	l, err := kfifo.NewLocked[int](4)
	if err != nil {
		log.Fatal(err)
	}
	var producers sync.WaitGroup
	for id := range 4 {
		producers.Go(func() { l.Put(id) })
	}
	producers.Wait()

	ids := make([]int, 4)
	ids = ids[:l.Out(ids)]
	slices.Sort(ids)
	fmt.Println(ids)
	// Output: [0 1 2 3]
}

func ExampleRecords() {
	r, err := kfifo.NewRecords(16, 1)
	if err != nil {
		log.Fatal(err)
	}
	for _, rec := range []string{"hello", "", "world", "again", "longer than the ring"} {
		if err := r.In([]byte(rec)); err != nil {
			fmt.Printf("%q: %v\n", rec, err)
		}
	}

	dst := make([]byte, r.MaxRecord())
	for {
		n, err := r.Out(dst)
		if err != nil {
			fmt.Println(err)
			break
		}
		fmt.Printf("%q\n", dst[:n])
	}
	// Output:
	// "again": kernsync: queue is full
	// "longer than the ring": kernsync: record is too large
	// "hello"
	// ""
	// "world"
	// kernsync: queue is empty
}
