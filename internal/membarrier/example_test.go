package membarrier_test

import (
	"fmt"
	"sync/atomic"

	"github.com/kernsync/kernsync/internal/membarrier"
)

// Whichever way the host answers, Await and the state that LightMb reads agree.
func Example() {
	inUse := membarrier.Await()
	fenceLeftOut := atomic.LoadUint32(&membarrier.State.Word) == membarrier.On
	fmt.Println(inUse == fenceLeftOut)
	// Output: true
}
