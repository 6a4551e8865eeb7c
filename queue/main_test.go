package queue

import (
	"testing"

	"github.com/kernsync/kernsync/internal/testing/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// smallChain changes rings after a few items, where the real ones take a thousand.
func smallChain[T any](doubles bool) *unbounded[T] {
	q := new(unbounded[T])
	q.chain.init(2, 2, doubles)
	return q
}

// A container is a Linked or a Stack.
type container[T any] interface {
	Push(T)
	Pop() (T, bool)
}
