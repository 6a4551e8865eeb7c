//go:build kernsync_lockdep

package lockcheck

import "hash/maphash"

// A class is the locks that share a history. It is a node of the graph.
type class struct {
	name          string // empty for a lock's own
	nextNamed     *class
	firstUse      stack
	mode          Mode
	after, before list[order] // the orders in which it comes first, and second
	reported      problems

	// For the search.
	search      uint64
	via         *order
	nextToVisit *class
}

// An order says that a goroutine has waited for one class while it held another.
type order struct {
	first, second     *class
	ofFirst, ofSecond link[order]
	held, wanted      step
	serial            uint64 // of the hold
	closesCycle       bool   // it has been reported, and searches pass it over
}

// problems is a set of those that concern one class alone.
type problems uint8

const (
	notHeldProblem problems = 1 << (4 + iota)
	stuckProblem
)

// selfProblem tells apart the four ways of taking a reader-writer lock twice.
//
//go:norace
func selfProblem(held, wanted *Hold) problems { return 1 << (held.mode&1<<1 | wanted.mode&1) }

//go:norace
func (c *class) hasReported(p problems) bool { return c.reported&p != 0 }

//go:norace
func (c *class) firstReport(p problems) bool {
	first := !c.hasReported(p)
	c.reported |= p
	return first
}

var (
	named    [1024]*class
	nameSeed = maphash.MakeSeed()
	serials  uint64 // for holds and searches
)

//go:norace
func classNamed(name string) *class {
	bucket := &named[maphash.String(nameSeed, name)%uint64(len(named))]
	for c := *bucket; c != nil; c = c.nextNamed {
		if c.name == name {
			return c
		}
	}
	*bucket = &class{name: name, nextNamed: *bucket}
	return *bucket
}

// addOrder records that one hold's owner waits for another. It returns the cycle, if that closes a new one.
//
//go:norace
func addOrder(held, wanted *Hold) *finding {
	first, second := held.lock.class, wanted.lock.class
	if known := findOrder(first, second); known != nil {
		wanted.explained = wanted.explained || known.closesCycle
		return nil
	}
	if held.serial == 0 {
		serials++
		held.serial = serials
	}
	o := &order{first: first, second: second, held: held.step(holds), wanted: wanted.step(waits), serial: held.serial}
	o.closesCycle = leadsTo(second, first)
	first.after.push(&o.ofFirst, o)
	second.before.push(&o.ofSecond, o)
	if !o.closesCycle {
		return nil
	}
	return cycleFinding(o)
}

// findOrder searches both lists in step, since either may be long.
//
//go:norace
func findOrder(first, second *class) *order {
	for a, b := first.after.first, second.before.first; a != nil && b != nil; a, b = a.next, b.next {
		if a.of.second == second {
			return a.of
		}
		if b.of.first == first {
			return b.of
		}
	}
	return nil
}

// leadsTo searches breadth first, and leaves the shortest path in the via fields, from its end.
//
//go:norace
func leadsTo(from, to *class) (found bool) {
	if from != to && to.before.first == nil {
		return false
	}
	serials++
	from.search, from.via = serials, nil
	last := from
	for c := from; c != nil; {
		found = found || c == to
		for k := c.after.first; k != nil && !found; k = k.next {
			if next := k.of.second; next.search != serials && !k.of.closesCycle {
				next.search, next.via = serials, k.of
				last.nextToVisit, last = next, next
			}
		}
		visited := c
		c, visited.nextToVisit = c.nextToVisit, nil
	}
	return found
}

//go:norace
func (o *order) remove() {
	o.first.after.remove(&o.ofFirst)
	o.second.before.remove(&o.ofSecond)
	if o.second.via == o {
		o.second.via = nil
	}
}

//go:norace
func (c *class) disconnect() {
	for c.after.first != nil {
		c.after.first.of.remove()
	}
	for c.before.first != nil {
		c.before.first.of.remove()
	}
}

// retract removes the orders that one hold has added.
//
//go:norace
func (c *class) retract(serial uint64) {
	for k := c.after.first; k != nil; {
		o := k.of
		if k = k.next; o.serial == serial {
			o.remove()
		}
	}
}
