package kfifo_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"time"

	"github.com/kernsync/kernsync/kfifo"
)

func ExampleChan() {
	ctx := context.Background()
	squares, err := kfifo.NewChan[int](2)
	if err != nil {
		log.Fatal(err)
	}
	go func() {
		defer squares.Close()
		for n := 1; n <= 4; n++ {
			if squares.Send(ctx, n*n) != nil {
				return
			}
		}
	}()
	for square := range squares.All(ctx) {
		fmt.Println(square)
	}
	// Output:
	// 1
	// 4
	// 9
	// 16
}

func ExampleChan_Close() {
	ctx := context.Background()
	words, err := kfifo.NewChan[string](8)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(words.SendBatch(ctx, []string{"sent", "in", "time"}))
	words.Close()
	fmt.Println(words.Send(ctx, "late"))

	batch := make([]string, 8)
	n, err := words.RecvBatch(ctx, batch)
	fmt.Println(batch[:n], err)
	_, err = words.Recv(ctx)
	fmt.Println(errors.Is(err, kfifo.ErrClosed))
	// Output:
	// 3 <nil>
	// kernsync: queue is closed
	// [sent in time] <nil>
	// true
}

func ExampleNewPipe() {
	r, w, err := kfifo.NewPipe(4096)
	if err != nil {
		log.Fatal(err)
	}
	go func() {
		fmt.Fprintln(w, "buffered bytes come first")
		w.CloseWithError(errors.New("then the writer's error"))
	}()
	_, err = io.Copy(os.Stdout, r)
	fmt.Println(err)
	// Output:
	// buffered bytes come first
	// then the writer's error
}

func ExamplePipeWriter_SetWriteDeadline() {
	r, w, err := kfifo.NewPipe(4)
	if err != nil {
		log.Fatal(err)
	}
	defer r.Close()
	w.SetWriteDeadline(time.Now().Add(time.Millisecond))
	_, err = io.WriteString(w, "more than fits, and nobody reads")
	fmt.Println(errors.Is(err, os.ErrDeadlineExceeded))
	// Output: true
}
