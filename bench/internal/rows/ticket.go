package rows

import (
	"github.com/kernsync/kernsync/bench/internal/harness"
	"github.com/kernsync/kernsync/ticket"
)

func ticketRows() []harness.Row {
	return append(
		[]harness.Row{uncontendedRow("ticket/uncontended", ticketMutexBench, 1.2).Against(ckTicket.with(1))},
		fifoLockRows("ticket", ckTicket, ticketMutexBench)...)
}

var ticketMutexBench = lockBench{"ticket.Mutex", func(t *harness.Trial, goroutines int) error {
	mu := harness.Isolated[ticket.Mutex]()
	return runLockers(t, goroutines, holderOf(mu), func(guarded *int) (turns int) {
		for ; t.Wants(turns); turns++ {
			mu.Lock()
			*guarded++
			mu.Unlock()
		}
		return turns
	})
}}
