package mcs

import (
	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/model"
	"github.com/kernsync/kernsync/internal/wait"
)

// A Node is one contender's place in the queue of a [Lock]. It is in use from
// Acquire until Release returns, so a goroutine needs one for each lock that it
// holds at once. It escapes to the heap: keep it and use it again. The zero
// value is ready to use. It takes 48 bytes on 64-bit machines and must not be
// copied after first use.
type Node struct {
	next    link
	waiting arch.Uint32 // a hint for the successor: 1 while this node is not the holder's
	granted wait.Event
}

// queueBehind links n to its predecessor. The caller then waits on n.granted itself, since each
// frame costs a mispredicted return after a goroutine switch.
func (n *Node) queueBehind(prev *link, nextInLine bool) {
	n.granted.Expect(nextInLine)
	prev.set(n)
}

func (n *Node) isHolder() bool { return n.waiting.ReadOnce() == 0 }

// A link leads from a contender to its successor.
type link struct{ node arch.Pointer[Node] }

func (l *link) set(n *Node) {
	if model.Enabled {
		model.Write(n) // stands for its allocation
	}
	// Release: the making of the node before the link to it. Pairs with take.
	l.node.StoreRelease(n)
	wait.WakeRarely(wait.On(l, 0))
}

func (l *link) isSet() bool { return l.node.ReadOnce() != nil }

// take returns the successor and clears the link. It waits, because a successor
// joins the queue first and links itself afterwards.
func (l *link) take() (n *Node) {
	if !l.isSet() {
		wait.UntilRarely(wait.On(l, 0), l.isSet)
	}
	// Acquire: the link before the use of the node. Pairs with set.
	n = l.node.LoadAcquire()
	if model.Enabled {
		model.Read(n)
	}
	l.node.WriteOnce(nil)
	return n
}
