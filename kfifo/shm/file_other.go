//go:build !linux

package shm

import "errors"

func createFile(_ string, size int) error {
	_, err := capacityFor(size)
	return errors.Join(errors.ErrUnsupported, err)
}

func removeFile(string) error { return errors.ErrUnsupported }

func openSegment(string) (segment, error) { return segment{}, errors.ErrUnsupported }
