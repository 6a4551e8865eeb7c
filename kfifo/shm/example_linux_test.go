package shm_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"

	"github.com/kernsync/kernsync/kfifo/shm"
)

// The two sides would be in different processes, and share only the name.
func Example() {
	ctx, name := context.Background(), fmt.Sprint("kernsync-example-", os.Getpid())
	if err := shm.Create(name, 1<<16); err != nil {
		log.Fatal(err)
	}
	defer shm.Remove(name)

	go func() {
		w, err := shm.OpenWriter(name)
		if err != nil {
			log.Fatal(err)
		}
		defer w.Close()
		for _, record := range []string{"one", "two"} {
			if err := w.Send(ctx, []byte(record)); err != nil {
				log.Fatal(err)
			}
		}
	}()

	r, err := shm.OpenReader(name)
	if err != nil {
		log.Fatal(err)
	}
	defer r.Close()
	for buf := make([]byte, r.MaxRecord()); ; {
		switch n, err := r.Recv(ctx, buf); {
		case errors.Is(err, shm.ErrClosed):
			fmt.Println("the writer has finished")
			return
		case err != nil: // such as shm.ErrPeerDied
			log.Fatal(err)
		default:
			fmt.Printf("%s\n", buf[:n])
		}
	}
	// Output:
	// one
	// two
	// the writer has finished
}

// A record stays queued until Commit, so a reader that dies at work loses nothing.
func ExampleReader_Peek() {
	ctx, name := context.Background(), fmt.Sprint("kernsync-example-", os.Getpid())
	check(shm.Create(name, 4096))
	defer shm.Remove(name)
	w := must(shm.OpenWriter(name))
	defer w.Close()
	check(w.Send(ctx, []byte("job 1")))

	first := must(shm.OpenReader(name))
	fmt.Printf("first reader: %s\n", must(first.Peek(ctx)))
	first.Close()
	fmt.Println(first.Commit()) // too late: this only frees the slice

	second := must(shm.OpenReader(name))
	defer second.Close()
	fmt.Printf("second reader: %s\n", must(second.Peek(ctx)))
	fmt.Println(second.Commit())
	// Output:
	// first reader: job 1
	// kernsync: queue is closed
	// second reader: job 1
	// <nil>
}

func ExampleOpenSharedWriter() {
	name := fmt.Sprint("kernsync-example-", os.Getpid())
	check(shm.Create(name, 4096))
	defer shm.Remove(name)
	a, b := must(shm.OpenSharedWriter(name)), must(shm.OpenSharedWriter(name))
	r := must(shm.OpenReader(name))
	defer r.Close()

	buf := make([]byte, r.MaxRecord())
	for _, w := range []*shm.Writer{a, b} {
		check(w.TrySend([]byte("goodbye")))
		w.Close()
		n := must(r.TryRecv(buf))
		_, err := r.TryRecv(buf)
		fmt.Printf("%s, then %v\n", buf[:n], err)
	}
	// Output:
	// goodbye, then kernsync: queue is empty
	// goodbye, then kernsync: queue is closed
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func must[T any](v T, err error) T {
	check(err)
	return v
}
