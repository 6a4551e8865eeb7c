// Package kfifo provides the Linux kernel's kfifo: a ring buffer that one
// producer and one consumer use at the same time without a lock.
//
//	            out               in
//	             v                 v
//	[   ][   ][ a ][ b ][ c ][   ][   ][   ]
//	            \-- Len() --/
//
// The 32-bit counters in and out only ever grow, and wrap. A counter modulo the
// size is a slot, and in - out is the fill, so every slot is usable. Each side
// writes only its own counter. What the producer did before it added an element
// is ordered before what the consumer does after receiving it.
//
//	Fifo      elements; one producer and one consumer; never waits
//	Locked    elements; any number of goroutines
//	Records   byte strings of varying length; one producer and one consumer
//	Chan      a Fifo that waits and can be closed, in place of a channel
//	NewPipe   an io.Pipe with a buffer and deadlines
//
// A Chan stands in a select through [Chan.Readable] and [Chan.Writable]. A channel
// is the better choice for capacities 0 and 1, or if the queue is not where your
// time goes.
//
// # Differences from Linux
//
//	kfifo_alloc, kfifo_init                  New, FromBuffer
//	kfifo_put, kfifo_get, kfifo_peek         Put, Get, Peek
//	kfifo_in, kfifo_out, kfifo_out_peek      In, Out, OutPeek
//	kfifo_skip_count                         Skip
//	kfifo_dma_in_prepare, _finish            InPrepare, InFinish
//	kfifo_dma_out_prepare, _finish           OutPrepare, OutFinish
//	kfifo_in_spinlocked, _out_spinlocked     Locked
//	kfifo_rec_ptr_1, kfifo_rec_ptr_2         Records
//
// Counts, rounding and the accounting of records are the kernel's. These are not:
//
//   - Each side acquires the other's counter and releases its own. The kernel
//     has only write barriers, which is too little on arm64.
//   - Len stays between 0 and Size, whoever calls it.
//   - Skip stops at the end, and finishing more than was prepared panics.
//     Prepare and Finish both count elements.
//   - A record that is too long is refused, a short destination loses nothing,
//     and an empty record can be told from no record. Headers may have 4 bytes.
//   - A slot is cleared as its element leaves, if it can hold a pointer.
//   - The counters start just short of their wrap, so that every use tests it.
package kfifo
