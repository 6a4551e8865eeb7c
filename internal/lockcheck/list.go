//go:build kernsync_lockdep

package lockcheck

// A list is linked through its elements, newest first.
type list[T any] struct{ first *link[T] }

type link[T any] struct {
	prev, next *link[T]
	of         *T
}

//go:norace
func (l *list[T]) push(k *link[T], of *T) {
	k.prev, k.next, k.of = nil, l.first, of
	if l.first != nil {
		l.first.prev = k
	}
	l.first = k
}

//go:norace
func (l *list[T]) remove(k *link[T]) {
	if k.prev == nil {
		l.first = k.next
	} else {
		k.prev.next = k.next
	}
	if k.next != nil {
		k.next.prev = k.prev
	}
	k.prev, k.next = nil, nil
}
