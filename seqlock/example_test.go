package seqlock_test

import (
	"fmt"
	"sync"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/seqlock"
)

func ExampleValue() {
	type quote struct{ bid, ask int }
	var latest seqlock.Value[quote]
	latest.Store(quote{bid: 100, ask: 102})

	var feed sync.WaitGroup
	feed.Go(func() {
		latest.Update(func(q quote) quote { return quote{q.bid + 10, q.ask + 10} })
	})
	q := latest.Load() // the old quote or the new, never half of each
	fmt.Println("spread", q.ask-q.bid)

	feed.Wait()
	fmt.Println(latest.Load())
	// Output:
	// spread 2
	// {110 112}
}

func ExampleLatch() {
	type clock struct{ base, scale int }
	var calibration seqlock.Latch[clock]
	calibration.Store(clock{base: 1000, scale: 3})
	calibration.Update(func(c clock) clock {
		fmt.Println("meanwhile", calibration.Load()) // never waits for a writer
		c.scale++
		return c
	})
	fmt.Println("then", calibration.Load())
	// Output:
	// meanwhile {1000 3}
	// then {1000 4}
}

func ExampleLock() {
	var (
		lock           seqlock.Lock
		packets, bytes arch.Uint64
		writers        sync.WaitGroup
	)
	receive := func() {
		lock.WriteLock()
		defer lock.WriteUnlock()
		packets.WriteOnce(packets.ReadOnce() + 1)
		bytes.WriteOnce(bytes.ReadOnce() + 1500)
	}
	receive()
	writers.Go(receive)
	writers.Go(receive)

	for {
		s := lock.ReadBegin()
		p, b := packets.ReadOnce(), bytes.ReadOnce()
		if !lock.ReadRetry(s) { // only now is it safe to divide
			fmt.Println("bytes per packet:", b/p)
			break
		}
	}
	writers.Wait()
	// Output: bytes per packet: 1500
}

func ExampleCount() {
	var (
		count      seqlock.Count
		used, free arch.Uint32
		writer     sync.WaitGroup
	)
	free.WriteOnce(64)
	writer.Go(func() { // the only writer, so it needs no lock
		count.WriteBegin()
		used.WriteOnce(10)
		free.WriteOnce(54)
		count.WriteEnd()
	})

	for {
		s := count.ReadBegin()
		total := used.ReadOnce() + free.ReadOnce()
		if !count.ReadRetry(s) {
			fmt.Println("total", total)
			break
		}
	}
	writer.Wait()
	// Output: total 64
}
