//go:build kernsync_model

package model

import (
	"sync/atomic"
	"unsafe"
)

func realLoad[W word](p *W) (v W) {
	switch out := any(&v).(type) {
	case *uint32:
		*out = atomic.LoadUint32(any(p).(*uint32))
	case *uint64:
		*out = atomic.LoadUint64(any(p).(*uint64))
	case *unsafe.Pointer:
		*out = atomic.LoadPointer(any(p).(*unsafe.Pointer))
	}
	return v
}

func realCompareAndSwap[W word](p *W, old, new W) bool {
	switch p := any(p).(type) {
	case *uint32:
		return atomic.CompareAndSwapUint32(p, any(old).(uint32), any(new).(uint32))
	case *uint64:
		return atomic.CompareAndSwapUint64(p, any(old).(uint64), any(new).(uint64))
	}
	return atomic.CompareAndSwapPointer(any(p).(*unsafe.Pointer), any(old).(unsafe.Pointer), any(new).(unsafe.Pointer))
}

func realUpdate[W word](p *W, change func(W) W) (old W) {
	for {
		if old = realLoad(p); realCompareAndSwap(p, old, change(old)) {
			return old
		}
	}
}
