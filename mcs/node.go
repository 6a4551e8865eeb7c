package mcs

import (
	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/inline"
	"github.com/kernsync/kernsync/internal/model"
	"github.com/kernsync/kernsync/internal/park"
	"github.com/kernsync/kernsync/internal/spin"
)

// A Node is one contender's place in the queue of a [Lock]. It is in use from
// Acquire until Release returns, so a goroutine needs one for each lock that it
// holds at once. It escapes to the heap: keep it and use it again. The zero
// value is ready to use. It takes 56 bytes on 64-bit machines and must not be
// copied after first use.
type Node struct {
	next   link
	state  arch.Uint32
	parker park.Parker
}

// The states of a Node.
const (
	granted = iota // or not in use
	spinning
	sleeping
)

func (n *Node) isHolder() bool { return n.state.ReadOnce() == granted }

// follow links n to its predecessor. The caller must then await its turn.
func (n *Node) follow(prev *link) {
	n.state.WriteOnce(spinning)
	prev.set(n)
}

// await returns once the predecessor has called grant. It spins first if that should be soon.
func (n *Node) await(soon bool) {
	inline.Do(func() {
		if !spin.ForTurn(soon, n.isGranted) && n.announceSleep() {
			n.parker.Park(nil)
		}
	})
}

func (n *Node) isGranted() bool {
	// Acquire: our turn before the critical section. Pairs with grant.
	return n.state.LoadAcquire() == granted
}

func (n *Node) announceSleep() bool {
	if model.Enabled {
		model.Write(&n.parker)
	}
	n.parker.Prepare(park.Contended)
	// Release: the parker before the announcement. Pairs with grant.
	return n.state.CompareAndSwap(spinning, sleeping) || !n.isGranted() // the second look is for its acquire
}

func (n *Node) grant() {
	// Release: the critical section before the next turn. Pairs with await.
	if n.state.Swap(granted) == sleeping {
		if model.Enabled {
			model.Read(&n.parker)
		}
		n.parker.Unpark()
	}
}

// A link leads from a contender to its successor. That joins the queue first and links itself
// afterwards, so the contender may come first. It then leaves a spare node here, and sleeps on that.
type link struct{ node arch.Pointer[Node] }

func (l *link) set(n *Node) {
	if model.Enabled {
		model.Write(n) // stands for its allocation
	}
	// Release: the making of the node before the link to it. Pairs with take.
	if spare := l.node.Swap(n); spare != nil {
		spare.grant()
	}
}

func (l *link) isSet() bool { return l.node.ReadOnce() != nil }

// take waits for the successor, returns it, and clears the link.
func (l *link) take() (n *Node) {
	if !l.isSet() {
		l.awaitSet()
	}
	// Acquire: the link before the use of the node. Pairs with set.
	n = l.node.LoadAcquire()
	if model.Enabled {
		model.Read(n)
	}
	l.node.WriteOnce(nil)
	return n
}

func (l *link) awaitSet() {
	if spin.Until(spin.Step, l.isSet) {
		return
	}
	spare := nodes.Get()
	spare.state.WriteOnce(spinning)
	// Release: the spare before the link to it. Pairs with set.
	if l.node.CompareAndSwap(nil, spare) {
		spare.await(false)
	}
	spare.state.WriteOnce(granted)
	nodes.Put(spare)
}
