package rcu

import (
	"testing"
	"unsafe"

	"github.com/kernsync/kernsync/internal/model"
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
	if size := unsafe.Sizeof(bucket[string, string]{}); size > 64 && !model.Enabled {
		t.Errorf("a bucket takes %d bytes", size)
	}
}
