package harness

// A cacheLinePad spans two 64-byte lines, as processors fetch them in pairs.
type cacheLinePad [128]byte

// Isolated returns a zero T that shares no cache line with anything else.
func Isolated[T any]() *T {
	padded := new(struct {
		_     cacheLinePad
		value T
		_     cacheLinePad
	})
	return &padded.value
}
