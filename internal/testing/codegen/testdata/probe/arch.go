package main

import "github.com/kernsync/kernsync/arch"

func init() {
	keep(smpMb, smpRmb, smpWmb, mb, rmb, wmb, cpuRelax)
	keep(storesAcrossBarrier, storesAcrossSmpWmb, storesAcrossLightMb)
	keep(loadsAcrossBarrier, loadsAcrossSmpRmb)
	keep(release32, release64, writeTwice)
	keep(storeForever, storeThenSpin)
	keep(acquire32)
	keep(readTwice)
	keep(releasePointer)
}

func smpMb()    { arch.SmpMb() }
func smpRmb()   { arch.SmpRmb() }
func smpWmb()   { arch.SmpWmb() }
func mb()       { arch.Mb() }
func rmb()      { arch.Rmb() }
func wmb()      { arch.Wmb() }
func cpuRelax() { arch.CPURelax() }

// With nothing between them, the compiler would drop the first store of each
// pair and the second load.

func storesAcrossBarrier(p *uint64) { *p = 1; arch.Barrier(); *p = 2 }
func storesAcrossSmpWmb(p *uint64)  { *p = 1; arch.SmpWmb(); *p = 2 }
func storesAcrossLightMb(p *uint64) { *p = 1; arch.LightMb(); *p = 2 }

func loadsAcrossBarrier(p *uint64) (a, b uint64) { a = *p; arch.Barrier(); return a, *p }
func loadsAcrossSmpRmb(p *uint64) (a, b uint64)  { a = *p; arch.SmpRmb(); return a, *p }

type message struct {
	data    uint64
	ready32 arch.Uint32
	ready64 arch.Uint64
	next    arch.Pointer[message]
}

func release32(m *message)            { m.data = 1; m.ready32.StoreRelease(2); m.data = 3 }
func release64(m *message)            { m.data = 1; m.ready64.StoreRelease(2); m.data = 3 }
func releasePointer(m, next *message) { m.data = 1; m.next.StoreRelease(next); m.data = 3 }
func writeTwice(m *message)           { m.ready32.WriteOnce(1); m.ready32.WriteOnce(2) }

func acquire32(m *message) (a, b uint64)     { a = m.data; m.ready32.LoadAcquire(); return a, m.data }
func readTwice(c *arch.Uint64) (a, b uint64) { return c.ReadOnce(), c.ReadOnce() }

// The compiler may drop a plain store from which no return or call can be reached.

var heartbeat arch.Uint32

func storeForever() {
	for n := uint32(0); ; n++ {
		heartbeat.StoreRelease(n)
	}
}

func storeThenSpin() {
	heartbeat.StoreRelease(1)
	for {
	}
}
