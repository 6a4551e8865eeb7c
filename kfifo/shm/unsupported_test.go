//go:build !linux

package shm

import (
	"errors"
	"testing"
)

func TestUnsupported(t *testing.T) {
	_, writerErr := OpenWriter("queue")
	_, readerErr := OpenSharedReader("queue")
	for _, err := range []error{Create("queue", 4096), Remove("queue"), writerErr, readerErr} {
		if !errors.Is(err, errors.ErrUnsupported) {
			t.Errorf("got %v, want ErrUnsupported", err)
		}
	}
}
