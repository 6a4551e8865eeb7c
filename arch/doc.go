// Package arch provides the Linux kernel's memory barriers, and cells: words of
// shared memory whose every access names its ordering. All the primitives in
// this module are written over them.
//
// Prefer [sync/atomic] unless you have measured: it is sequentially consistent,
// and so much harder to get wrong. What arch adds is a release store that costs
// no more than a plain one on x86, and fences.
//
//	writer                     reader
//	data = 42                  if ready.LoadAcquire() == 1 {
//	ready.StoreRelease(1) ---->    use(data) // 42
//	                           }
//
// # Ordering
//
// Anyone may call anything here at any time. Only [HeavyMb] waits.
//
//	ReadOnce, WriteOnce        indivisible, unordered    READ_ONCE, WRITE_ONCE
//	LoadAcquire                before all that follows   smp_load_acquire
//	StoreRelease               after all that precedes   smp_store_release
//	Swap, CompareAndSwap, Add  acquire and release       xchg, cmpxchg, atomic_add_return
//	SmpMb, SmpRmb, SmpWmb      fences between cores      smp_mb, smp_rmb, smp_wmb
//	Mb, Rmb, Wmb               fences for devices too    mb, rmb, wmb
//	Barrier, CPURelax                                    barrier, cpu_relax
//	LightMb with HeavyMb       a full barrier            barrier with membarrier(2)
//
// Unlike the kernel's, Swap, CompareAndSwap and Add are not full fences: on
// arm64 a later unordered load can pass one. Add [SmpMb] where that matters. A
// CompareAndSwap that fails orders nothing.
//
// # Builds
//
//	amd64 with Go 1.26 or 1.27       a release store is a plain store, inlined
//	amd64 with a later Go, or with   a release store is a MOV in assembly
//	  -tags kernsync_asmstore
//	arm64                            STLR and LDAR by sync/atomic; fences in assembly
//	others, -tags purego, -race      sync/atomic throughout: fences order only cells,
//	                                   not devices, and CPURelax is a mere delay
//	-tags kernsync_model             the weak-memory checker's, for this module's tests
//
// The inlined store relies on something that Go does not promise: that the
// compiler neither drops an unused atomic load nor moves a store across it. So
// it is used only with the releases whose output this module's tests have
// checked. It has one known limit: the compiler drops a store that is followed by
// an endless loop that does nothing, such as for {}.
//
// # Race detector
//
// The detector sees the order that acquires and releases give, and none from
// ReadOnce, WriteOnce or a fence. Keep data that is ordered by fences alone in
// cells.
package arch
