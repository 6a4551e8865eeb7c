// Package copies passes by value each type that must not be copied. Go vet must
// object to every line that starts with "func".
package copies

import (
	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/kfifo"
	"github.com/kernsync/kernsync/kref"
	"github.com/kernsync/kernsync/percpu"
	"github.com/kernsync/kernsync/queue"
	"github.com/kernsync/kernsync/rcu"
	"github.com/kernsync/kernsync/spinlock"
)

func _(arch.Uint32)       {}
func _(arch.Uint64)       {}
func _(arch.Pointer[int]) {}
func _(kfifo.Fifo[int])   {}
func _(kfifo.Locked[int]) {}
func _(kfifo.Records)     {}
func _(kfifo.Chan[int])   {}

func _(kref.Ref)         {}
func _(percpu.Counter)   {}
func _(percpu.RWMutex)   {}
func _(spinlock.Mutex)   {}
func _(spinlock.RWMutex) {}
func _(spinlock.TAS)     {}

func _(rcu.Domain)        {}
func _(rcu.Reader)        {}
func _(rcu.Pointer[int])  {}
func _(rcu.List[int])     {}
func _(rcu.Element[int])  {}
func _(rcu.Map[int, int]) {}

func _(queue.MPMC[int])       {}
func _(queue.MPSC[int])       {}
func _(queue.SPMC[int])       {}
func _(queue.Broadcast[int])  {}
func _(queue.Subscriber[int]) {}
func _(queue.Linked[int])     {}
func _(queue.Stack[int])      {}
