package ring_test

import (
	"fmt"

	"github.com/kernsync/kernsync/internal/ring"
)

func Example() {
	slots, err := ring.RoundUp[string](100)
	fmt.Println(slots, err)
	fmt.Printf("counters start at %#x\n", ring.Start(uint32(slots)))
	fmt.Println("slots need clearing:", ring.HasPointers[string]())
	// Output:
	// 128 <nil>
	// counters start at 0xfffffe00
	// slots need clearing: true
}
