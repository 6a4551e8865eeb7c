package wait

// tokens is the bare means of parking a queue's waiter. Unlike a lock's, such a
// wait can be cancelled, and must count as durably blocked for testing/synctest.
// So it is a channel, made in the queue's own constructor.
type tokens struct {
	ch chan struct{}
}

func (t *tokens) init(capacity int) { t.ch = make(chan struct{}, capacity) }

// send reports false if there was no room for another token.
func (t *tokens) send() bool {
	select {
	case t.ch <- struct{}{}:
		return true
	default:
		return false
	}
}

// receive reports false if done, which may be nil, is closed first.
func (t *tokens) receive(done <-chan struct{}) bool {
	if done != nil {
		return t.receiveOr(done)
	}
	<-t.ch // much cheaper than a select, and this way it inlines
	return true
}

func (t *tokens) receiveOr(done <-chan struct{}) bool {
	select {
	case <-t.ch:
		return true
	case <-done:
		return false
	}
}

// IsDone reports whether done, which may be nil, is closed. It does not wait.
func IsDone(done <-chan struct{}) bool {
	select {
	case <-done:
		return true
	default:
		return false
	}
}
