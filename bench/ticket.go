package main

import "github.com/kernsync/kernsync/ticket"

func ticketRows() []row {
	return append(
		[]row{uncontendedRow("ticket/uncontended", ticketMutexBench, 1.2).against(ckTicket.with(1))},
		fifoLockRows("ticket", ckTicket, ticketMutexBench)...)
}

var ticketMutexBench = lockBench{"ticket.Mutex", func(t *trial, goroutines int) error {
	mu := isolated[ticket.Mutex]()
	return runLockers(t, goroutines, holderOf(mu), func(guarded *int) (turns int) {
		for ; t.wants(turns); turns++ {
			mu.Lock()
			*guarded++
			mu.Unlock()
		}
		return turns
	})
}}
