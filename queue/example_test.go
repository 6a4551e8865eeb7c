package queue_test

import (
	"context"
	"fmt"
	"log"
	"strings"
	"sync"

	"github.com/kernsync/kernsync/queue"
)

func ExampleMPMC() {
	ctx := context.Background()
	jobs, err := queue.NewMPMC[int](4)
	if err != nil {
		log.Fatal(err)
	}

	var senders, workers sync.WaitGroup
	for _, batch := range [][]int{{1, 2, 3}, {4, 5, 6}} {
		senders.Go(func() { jobs.SendBatch(ctx, batch) })
	}
	var sums [2]int
	for i := range sums {
		workers.Go(func() {
			for job := range jobs.All(ctx) {
				sums[i] += job
			}
		})
	}

	senders.Wait()
	jobs.Close() // what was sent is still received
	workers.Wait()
	fmt.Println(sums[0] + sums[1])
	// Output: 21
}

func ExampleMPSC() {
	ctx := context.Background()
	events := queue.NewMPSC[string]()

	var senders sync.WaitGroup
	for range 3 {
		senders.Go(func() { events.Send(ctx, "started") }) // never waits for the receiver
	}
	senders.Wait()
	events.Close()

	for event := range events.All(ctx) {
		fmt.Println(event)
	}
	// Output:
	// started
	// started
	// started
}

func ExampleSPMC() {
	ctx := context.Background()
	jobs := queue.NewSPMC[int]()

	var workers sync.WaitGroup
	squares := make([]int, 5)
	for range 3 {
		workers.Go(func() {
			for n := range jobs.All(ctx) {
				squares[n] = n * n
			}
		})
	}

	for n := range squares {
		jobs.Send(ctx, n)
	}
	jobs.Close()
	workers.Wait()
	fmt.Println(squares)
	// Output: [0 1 4 9 16]
}

func ExampleBroadcast() {
	type message struct{ text string }
	ctx := context.Background()
	messages, err := queue.NewBroadcast[*message](8)
	if err != nil {
		log.Fatal(err)
	}
	editor := messages.Subscribe()
	printer := messages.Subscribe(editor) // sees a message once the editor is done with it

	var stages sync.WaitGroup
	stages.Go(func() {
		defer editor.Close()
		for m := range editor.All(ctx) {
			m.text = strings.ToUpper(m.text)
		}
	})
	stages.Go(func() {
		defer printer.Close()
		for m := range printer.All(ctx) {
			fmt.Println(m.text)
		}
	})

	messages.SendBatch(ctx, []*message{{"hello"}, {"world"}})
	messages.Close()
	stages.Wait()
	// Output:
	// HELLO
	// WORLD
}

func ExampleSubscriber_Close() {
	ticks, err := queue.NewBroadcast[int](2)
	if err != nil {
		log.Fatal(err)
	}
	idler := ticks.Subscribe()
	ticks.TrySend(1)
	ticks.TrySend(2)
	fmt.Println(ticks.TrySend(3) == queue.ErrFull)

	idler.Close()
	fmt.Println(ticks.TrySend(3))
	// Output:
	// true
	// <nil>
}

func ExampleLinked() {
	var q queue.Linked[string]
	q.Push("first")
	q.Push("second")
	for v, ok := q.Pop(); ok; v, ok = q.Pop() {
		fmt.Println(v)
	}
	// Output:
	// first
	// second
}

func ExampleStack() {
	var s queue.Stack[string]
	s.Push("first")
	s.Push("second")
	for v, ok := s.Pop(); ok; v, ok = s.Pop() {
		fmt.Println(v)
	}
	// Output:
	// second
	// first
}
