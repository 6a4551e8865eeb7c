//go:build unix

package rcu_test

import (
	"bytes"
	"fmt"
	"log"
	"os"
	"sync"
	"sync/atomic"
	"syscall"

	"github.com/kernsync/kernsync/rcu"
)

type mapping struct{ data []byte }

// mapFile writes a temporary file and maps it.
func mapFile(contents string) *mapping {
	file, err := os.CreateTemp("", "edition")
	if err != nil {
		log.Fatal(err)
	}
	defer os.Remove(file.Name())
	defer file.Close()
	if _, err := file.WriteString(contents); err != nil {
		log.Fatal(err)
	}
	data, err := syscall.Mmap(int(file.Fd()), 0, len(contents), syscall.PROT_READ, syscall.MAP_SHARED)
	if err != nil {
		log.Fatal(err)
	}
	return &mapping{data}
}

// Swap a memory-mapped file under load. Unmapping the old one too early would crash a reader.
func ExampleDomain_mappedFile() {
	var (
		domain  rcu.Domain
		current rcu.Pointer[mapping]
		readers sync.WaitGroup
		garbled atomic.Int64
	)
	replace := func(next *mapping) {
		old := current.Swap(next)
		domain.Synchronize()
		fmt.Printf("unmapping %s\n", old.data)
		if err := syscall.Munmap(old.data); err != nil {
			log.Fatal(err)
		}
	}

	current.Assign(mapFile("edition 1"))
	for range 2 {
		readers.Go(func() {
			for serving := true; serving; {
				domain.Read(func() {
					m := current.Dereference()
					if serving = m != nil; serving && !bytes.HasPrefix(m.data, []byte("edition")) {
						garbled.Add(1)
					}
				})
			}
		})
	}
	replace(mapFile("edition 2"))
	replace(mapFile("edition 3"))
	replace(nil)

	readers.Wait()
	fmt.Println("garbled reads:", garbled.Load())
	// Output:
	// unmapping edition 1
	// unmapping edition 2
	// unmapping edition 3
	// garbled reads: 0
}
