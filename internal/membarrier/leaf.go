//go:build !kernsync_model

package membarrier

import (
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/kernsync/kernsync/internal/build"
)

func usable() bool { return build.Native }

func state() uint32                    { return atomic.LoadUint32(&State.Word) }
func setState(to uint32)               { atomic.StoreUint32(&State.Word, to) }
func changeState(from, to uint32) bool { return atomic.CompareAndSwapUint32(&State.Word, from, to) }

func once(o *sync.Once, f func()) { o.Do(f) }

func awaitInBackground() { go Await() }

// stopTheWorld uses the cheapest exported call that halts every goroutine.
func stopTheWorld() { runtime.ReadMemStats(new(runtime.MemStats)) }
