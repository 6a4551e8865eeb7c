package queue

import (
	"math/rand/v2"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/anishathalye/porcupine"

	"github.com/kernsync/kernsync/internal/testing/testkit"
)

type verb int

const (
	sending verb = iota
	receiving
	closing
)

// A call is one entry in a history.
type call struct {
	verb verb
	item byte
	err  error
}

// A recorded is a queue whose calls are made by three senders and some receivers.
type recorded struct {
	send      func(byte) error
	receive   func() (byte, error)
	close     func() error // or nil
	size      int          // or 0 for no bound
	receivers int
	lifo      bool
}

// contents is the state of the sequential queue that explains a history.
type contents struct {
	items  string
	closed bool
}

func (r recorded) step(s contents, c call) (legal bool, next contents) {
	switch {
	case c.verb == closing:
		return true, contents{s.items, true}
	case s.closed && (c.verb == sending || s.items == ""):
		return c.err == ErrClosed, s
	case c.verb == sending && r.size > 0 && len(s.items) == r.size:
		return c.err == ErrFull, s
	case c.verb == sending && r.lifo:
		return c.err == nil, contents{items: string(rune(c.item)) + s.items}
	case c.verb == sending:
		return c.err == nil, contents{items: s.items + string(rune(c.item))}
	case s.items == "":
		return c.err == ErrEmpty, s
	}
	return c.err == nil && c.item == s.items[0], contents{s.items[1:], s.closed}
}

func (r recorded) history(t *testing.T, seed uint64) []porcupine.Operation {
	const senders, callsEach = 3, 8
	var clock, arrived atomic.Int64
	histories := make([][]porcupine.Operation, senders+r.receivers)
	var clients []testkit.Task
	for id := range histories {
		clients = append(clients, testkit.Go(func() {
			random := rand.New(rand.NewPCG(seed, uint64(id)))
			for arrived.Add(1); arrived.Load() < int64(len(histories)); {
				runtime.Gosched()
			}
			for i := range callsEach {
				var c call
				began := clock.Add(1)
				switch {
				case r.close != nil && random.IntN(40) == 0:
					c = call{verb: closing, err: r.close()}
				case id < senders:
					c = call{verb: sending, item: byte(id*callsEach + i)}
					c.err = r.send(c.item)
				default:
					c.verb = receiving
					c.item, c.err = r.receive()
				}
				histories[id] = append(histories[id], porcupine.Operation{ClientId: id, Input: c, Call: began, Return: clock.Add(1)})
				if random.IntN(2) == 0 {
					runtime.Gosched()
				}
			}
		}))
	}
	testkit.Wait(t, clients...)
	return slices.Concat(histories...)
}

func recordChain(doubles bool) recorded {
	q := smallChain[byte](doubles)
	return recorded{send: q.TrySend, receive: q.TryRecv, close: q.Close, receivers: 3}
}

func recordContainer(c container[byte], lifo bool) recorded {
	return recorded{receivers: 3, lifo: lifo, send: func(v byte) error { c.Push(v); return nil }, receive: func() (byte, error) {
		if v, ok := c.Pop(); ok {
			return v, nil
		}
		return 0, ErrEmpty
	}}
}

func TestHistoriesAreLinearizable(t *testing.T) {
	for name, fresh := range map[string]func() recorded{
		"MPMC": func() recorded {
			q := must(NewMPMC[byte](2))
			return recorded{send: q.TrySend, receive: q.TryRecv, close: q.Close, size: 2, receivers: 3}
		},
		"Broadcast": func() recorded {
			b := must(NewBroadcast[byte](2))
			return recorded{send: b.TrySend, receive: b.Subscribe().TryRecv, close: b.Close, size: 2, receivers: 1}
		},
		"MPSC":   func() recorded { return recordChain(false) },
		"SPMC":   func() recorded { return recordChain(true) },
		"Linked": func() recorded { return recordContainer(new(Linked[byte]), false) },
		"Stack":  func() recorded { return recordContainer(new(Stack[byte]), true) },
	} {
		t.Run(name, func(t *testing.T) {
			for seed := range testkit.Scale(400) {
				r := fresh()
				history := r.history(t, uint64(seed))
				if !porcupine.CheckOperations(porcupine.Model{
					Init: func() any { return contents{} },
					Step: func(state, input, _ any) (bool, any) { return r.step(state.(contents), input.(call)) },
				}, history) {
					t.Fatalf("no order of the calls explains %+v", history)
				}
			}
		})
	}
}
