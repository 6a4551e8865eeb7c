//go:build kernsync_model

package spinlock

import (
	"testing"

	"github.com/kernsync/kernsync/internal/model/modeltest"
)

func TestModelTAS(t *testing.T) {
	modeltest.Exclusion(t, func() func() modeltest.Locker { return modeltest.Shared(new(TAS)) })
}
