// These are the Examples that patterns.md names.
package docs_test

import (
	"errors"
	"fmt"
	"sync"
	"unsafe"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/kfifo"
	"github.com/kernsync/kernsync/percpu"
	"github.com/kernsync/kernsync/rcu"
	"github.com/kernsync/kernsync/seqlock"
	"github.com/kernsync/kernsync/spinlock"
)

// together runs n goroutines, and waits for them.
func together(n int, f func(id int)) {
	var wg sync.WaitGroup
	for id := range n {
		wg.Go(func() { f(id) })
	}
	wg.Wait()
}

// With no consumer at all, each Put still ends at once, and says how it went.
func Example_waitFree() {
	f, _ := kfifo.New[int](2)
	fmt.Println(f.Put(1), f.Put(2), f.Put(3))
	// Output: true true false
}

// A compare-and-swap fails only because another has succeeded.
func Example_lockFree() {
	var highest arch.Uint64
	together(8, func(id int) {
		for old := highest.ReadOnce(); old < uint64(id) && !highest.CompareAndSwap(old, uint64(id)); {
			old = highest.ReadOnce()
		}
	})
	fmt.Println(highest.ReadOnce())
	// Output: 7
}

// A writer that is stuck holds up no reader. Only one that keeps writing could.
func Example_obstructionFree() {
	var l seqlock.Latch[string]
	l.Store("old")
	l.Update(func(string) string {
		together(1, func(int) { fmt.Println(l.Load()) })
		return "new"
	})
	fmt.Println(l.Load())
	// Output:
	// old
	// new
}

// While the holder is away, nobody else gets anywhere.
func Example_blocking() {
	var mu spinlock.Mutex
	mu.Lock()
	together(1, func(int) { fmt.Println(mu.TryLock()) })
	mu.Unlock()
	// Output: false
}

func Example_falseSharing() {
	var tallies [2]struct {
		n int64
		_ [120]byte
	}
	together(len(tallies), func(id int) {
		for range 1000 {
			tallies[id].n++
		}
	})
	fmt.Println(tallies[0].n+tallies[1].n, "counted", unsafe.Sizeof(tallies[0]), "bytes apart")
	// Output: 2000 counted 128 bytes apart
}

func Example_doubleChecked() {
	var (
		config   rcu.Pointer[string]
		mu       spinlock.Mutex
		attempts int
	)
	get := func() (*string, error) {
		if c := config.Dereference(); c != nil {
			return c, nil
		}
		mu.Lock()
		defer mu.Unlock()
		if config.Dereference() == nil { // another may have got in first
			if attempts++; attempts == 1 {
				return nil, errors.New("not yet")
			}
			config.Assign(new("loaded"))
		}
		return config.Dereference(), nil
	}
	together(8, func(int) { get() })
	c, _ := get()
	fmt.Println(*c, "in", attempts, "attempts")
	// Output: loaded in 2 attempts
}

type account struct {
	mu      spinlock.Mutex
	balance int
}

func Example_lockOrdering() {
	var accounts [2]account
	transfer := func(from, to, amount int) {
		first, second := &accounts[min(from, to)], &accounts[max(from, to)]
		first.mu.Lock()
		defer first.mu.Unlock()
		second.mu.Lock()
		defer second.mu.Unlock()
		accounts[from].balance -= amount
		accounts[to].balance += amount
	}
	together(100, func(id int) { transfer(id%2, 1-id%2, 1+id%2) })
	fmt.Println(accounts[0].balance, accounts[1].balance)
	// Output: 50 -50
}

func Example_tryLockWithBackoff() {
	lockBoth := func(a, b *spinlock.Mutex) {
		for a.Lock(); !b.TryLock(); a.Lock() {
			a.Unlock()
			a, b = b, a // wait for the one that was busy, holding nothing
		}
	}
	var accounts [2]account
	together(100, func(id int) {
		from, to := &accounts[id%2], &accounts[1-id%2]
		lockBoth(&from.mu, &to.mu)
		defer from.mu.Unlock()
		defer to.mu.Unlock()
		from.balance -= 1 + id%2
		to.balance += 1 + id%2
	})
	fmt.Println(accounts[0].balance, accounts[1].balance)
	// Output: 50 -50
}

func Example_lockPerBucket() {
	var buckets [4]struct {
		mu   spinlock.TAS
		hits int
		_    [128]byte
	}
	together(100, func(key int) {
		b := &buckets[key%len(buckets)]
		b.mu.Lock()
		defer b.mu.Unlock()
		b.hits++
	})
	fmt.Println(buckets[0].hits)
	// Output: 25
}

func Example_perCPU() {
	var served percpu.Counter
	buffers := sync.Pool{New: func() any { return new([64]byte) }}
	together(100, func(int) {
		b := buffers.Get().(*[64]byte)
		defer buffers.Put(b)
		served.Add(int64(copy(b[:], "hello")))
	})
	fmt.Println(served.Sum(), "bytes")
	// Output: 500 bytes
}

func Example_seqlock() {
	type span struct{ from, to int }
	var window seqlock.Value[span]
	together(10, func(int) {
		window.Update(func(s span) span { return span{s.from + 1, s.to + 1} })
		if s := window.Load(); s.from != s.to {
			fmt.Println("torn")
		}
	})
	fmt.Println(window.Load())
	// Output: {10 10}
}

func Example_readerWriterLock() {
	var mu spinlock.RWMutex
	squares := map[int]int{}
	together(10, func(n int) {
		mu.Lock()
		squares[n] = n * n
		mu.Unlock()

		mu.RLock()
		defer mu.RUnlock()
		if n == 9 {
			fmt.Println(squares[n])
		}
	})
	// Output: 81
}

func Example_rcu() {
	type backend struct {
		name   string
		closed bool
	}
	var domain rcu.Domain
	var current rcu.Pointer[backend]
	current.Assign(&backend{name: "blue"})
	together(10, func(id int) {
		if id == 0 {
			old := current.Swap(&backend{name: "green"})
			domain.Synchronize()
			old.closed = true
			fmt.Println("closed", old.name)
		}
		domain.Read(func() {
			if current.Dereference().closed {
				fmt.Println("used after closing")
			}
		})
	})
	// Output: closed blue
}
