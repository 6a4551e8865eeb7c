package kfifo

// A cursor is one side's private view of the ring.
type cursor struct {
	at       uint32 // its own counter
	limit    uint32 // how far it could go when it last looked
	prepared uint32 // where the slots from its last Prepare end
}

// exhausted reports whether a side has used up what it saw when it last looked.
func (c *cursor) exhausted() bool { return c.at == c.limit }

// passedPrepared reports whether other calls have moved beyond the prepared slots.
func (c *cursor) passedPrepared() bool { return c.prepared-c.at > c.limit-c.at }

// forgetPrepared keeps an old mark from looking current when the counter comes
// round. Get has no inlining budget left for it, so after 2^32 calls of Get alone
// an OutFinish of queued elements can pass unprepared.
func (c *cursor) forgetPrepared() {
	if c.passedPrepared() {
		c.prepared = c.at
	}
}

func (c *cursor) checkFinish(method string, n int) {
	if n < 0 {
		panic("kfifo: " + method + " of a negative count")
	}
	if n > 0 && (c.passedPrepared() || uint(n) > uint(c.prepared-c.at)) {
		panic("kfifo: " + method + " of more than was prepared")
	}
}
