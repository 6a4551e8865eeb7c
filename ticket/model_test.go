//go:build kernsync_model

package ticket

import (
	"math"
	"testing"

	"github.com/kernsync/kernsync/internal/model/modeltest"
)

func aboutToWrap() *Mutex {
	m := new(Mutex)
	m.word.WriteOnce(math.MaxUint32 << 32)
	return m
}

func TestModelExclusion(t *testing.T) {
	modeltest.Exclusion(t, func() func() modeltest.Locker { return modeltest.Shared(aboutToWrap()) })
}

func TestModelOrder(t *testing.T) {
	modeltest.Order(t, func() (func() modeltest.Locker, func() bool) {
		m := aboutToWrap()
		return modeltest.Shared(m), m.IsContended
	})
}
