package rcu_test

import (
	"fmt"
	"slices"
	"sync"

	"github.com/kernsync/kernsync/kref"
	"github.com/kernsync/kernsync/rcu"
)

func ExampleDomain() {
	type connection struct{ closed bool }
	var (
		domain  rcu.Domain
		current rcu.Pointer[connection]
		reader  sync.WaitGroup
	)
	current.Assign(new(connection))

	reader.Go(func() {
		token := domain.ReadLock()
		defer domain.ReadUnlock(token)
		fmt.Println("closed under the reader:", current.Dereference().closed)
	})

	old := current.Swap(new(connection)) // publish,
	domain.Synchronize()                 // wait,
	old.closed = true                    // and only then retire

	reader.Wait()
	// Output: closed under the reader: false
}

func ExampleDomain_Call() {
	var domain rcu.Domain
	domain.Read(func() {
		domain.Call(func() { fmt.Println("retired") })
		fmt.Println("still reading")
	})
	domain.Barrier()
	// Output:
	// still reading
	// retired
}

// A section keeps an object only until it ends. To keep it longer, take a reference inside.
func ExampleDomain_getUnlessZero() {
	type session struct {
		refs   kref.Ref
		buffer []byte // to be reused, so the collector is no help
	}
	var (
		domain   rcu.Domain
		sessions rcu.Map[string, *session]
	)
	get := func(name string) *session {
		defer domain.ReadUnlock(domain.ReadLock())
		if s, ok := sessions.Load(name); ok && s.refs.GetUnlessZero() {
			return s
		}
		return nil // absent, or on its way out
	}
	put := func(s *session) {
		s.refs.Put(func() {
			// A lookup may still be about to try the count, so reuse must wait.
			domain.Call(func() { fmt.Printf("recycling %q\n", s.buffer) })
		})
	}

	created := &session{buffer: []byte("hello")}
	created.refs.Init() // the map's reference
	sessions.Store("ada", created)

	kept := get("ada")
	if s, ok := sessions.LoadAndDelete("ada"); ok {
		put(s)
	}
	fmt.Printf("listed: %v, kept: %q\n", get("ada") != nil, kept.buffer)
	put(kept)
	domain.Barrier()
	// Output:
	// listed: false, kept: "hello"
	// recycling "hello"
}

func ExampleReader() {
	var (
		domain rcu.Domain
		limit  rcu.Pointer[int]
	)
	limit.Assign(new(100))

	reader := domain.NewReader() // once for each goroutine
	defer reader.Close()
	for _, size := range []int{64, 512} {
		reader.Lock()
		fmt.Println(size, size <= *limit.Dereference())
		reader.Unlock()
	}
	// Output:
	// 64 true
	// 512 false
}

func ExampleList() {
	var hooks rcu.List[string]
	trace := hooks.PushBack("trace")
	compress := hooks.PushBack("gzip")
	hooks.PushFront("authenticate")

	hooks.Replace(compress, "zstd")
	hooks.Remove(trace)
	fmt.Println(slices.Collect(hooks.All()))
	// Output: [authenticate zstd]
}

func ExampleMap() {
	var ports rcu.Map[string, int]
	ports.Store("http", 80)
	fmt.Println(ports.LoadOrStore("http", 8080))
	fmt.Println(ports.Swap("http", 8080))
	ports.Delete("http")
	fmt.Println(ports.Load("http"))
	// Output:
	// 80 true
	// 80 true
	// 0 false
}
