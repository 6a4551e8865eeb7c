package rcu

import (
	"testing"
	"unsafe"

	"github.com/kernsync/kernsync/internal/model"
	"github.com/kernsync/kernsync/internal/testing/testkit"
)

func TestTableFollowsTheNumberOfKeys(t *testing.T) {
	const keys = 5000
	var m Map[int, int]
	buckets := func() int { return len(m.table.Dereference().buckets) }
	for key := range keys {
		m.Store(key, key)
	}
	if n := buckets(); n < keys/bucketSize || n > keys {
		t.Errorf("%d buckets for %d keys", n, keys)
	}
	for key := range keys {
		m.Delete(key)
	}
	if n := buckets(); n > 2 {
		t.Errorf("%d buckets for no keys", n)
	}
}

func TestBucketFitsACacheLine(t *testing.T) {
	testkit.SkipUnderLockdep(t)
	if size := unsafe.Sizeof(bucket[string, string]{}); size > 64 && !model.Enabled {
		t.Errorf("a bucket takes %d bytes", size)
	}
}

// A share for each P would be most of a small Map on a large host.
func TestOnlyLargeTablesCountKeysPerP(t *testing.T) {
	var m Map[int, int]
	for _, keys := range []int{1, 5000, 1} {
		for key := range 5000 {
			if key < keys {
				m.Store(key, key)
			} else {
				m.Delete(key)
			}
		}
		if perP := m.table.Dereference().keys.shares != nil; m.Len() != keys || perP != (keys > 1) {
			t.Errorf("with %d keys, Len = %d, and counting per P is %v", keys, m.Len(), perP)
		}
	}
	oneKey := func() *Map[int, int] {
		m := new(Map[int, int])
		m.Store(1, 1)
		return m
	}
	if got := testkit.Footprint(oneKey); got > 1024 {
		t.Errorf("a Map with one key takes %d bytes, want at most 1024", got)
	}
}
