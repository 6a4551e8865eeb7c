package rcu

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
	"time"
	"unsafe"
)

type wordInteger interface {
	~int | ~int32 | ~int64 | ~uint | ~uint32 | ~uint64 | ~uintptr
}

func TestIntegerHash(t *testing.T) {
	type userID uint32
	t.Run("int", checkIntegerHash[int])
	t.Run("int32", checkIntegerHash[int32])
	t.Run("int64", checkIntegerHash[int64])
	t.Run("uint", checkIntegerHash[uint])
	t.Run("uint32", checkIntegerHash[uint32])
	t.Run("uint64", checkIntegerHash[uint64])
	t.Run("uintptr", checkIntegerHash[uintptr])
	t.Run("named, of 4 bytes", checkIntegerHash[userID])
	t.Run("named, of 8 bytes", checkIntegerHash[time.Duration])
}

func checkIntegerHash[K wordInteger](t *testing.T) {
	const keyBits, keys = 11, 1 << 11
	tab := newTable[K, int](keys)
	if !tab.integers {
		t.Fatal("the keys are not hashed as integers")
	}
	if other := newTable[K, int](keys); other.hash(1) == tab.hash(1) {
		t.Error("two tables hash a key alike")
	}

	strides := []K{3, 10, 1000, 1_000_000, ^K(0)} // the last counts down
	for shift := range 8*int(unsafe.Sizeof(K(0))) - keyBits + 1 {
		strides = append(strides, 1<<shift)
	}
	random := rand.New(rand.NewPCG(1, 2)) // so that the verdict is the same in every run
	for _, stride := range strides {
		checkSpread(t, tab, random, fmt.Sprintf("keys %d apart", stride), keys, func(i int) K { return K(i) * stride })
	}
}

func TestShortStringHash(t *testing.T) {
	const keys = 1 << 11
	type name string
	tab, random := newTable[name, int](keys), rand.New(rand.NewPCG(1, 2))
	if !tab.strings {
		t.Fatal("the keys are not hashed as strings")
	}
	if other := newTable[name, int](keys); other.hash("short") == tab.hash("short") {
		t.Error("two tables hash a key alike")
	}
	for length := 4; length <= 16; length++ {
		checkSpread(t, tab, random, fmt.Sprintf("numbers of %d digits", length), keys, func(i int) name {
			return name(fmt.Sprintf("%0*d", length, i))
		})
		for at := range length - 1 {
			checkSpread(t, tab, random, fmt.Sprintf("keys of %d bytes that differ at %d", length, at), keys, func(i int) name {
				key := make([]byte, length)
				key[at], key[at+1] = byte(i), byte(i>>8)
				return name(key)
			})
		}
	}
	checkSpread(t, tab, random, "runs of one byte", keys, func(i int) name {
		return name(bytes.Repeat([]byte{byte(i)}, 8+i>>8))
	})
}

// checkSpread gives the table a new salt, and compares its hashes of the keys with random ones.
func checkSpread[K comparable](t *testing.T, tab *table[K, int], random *rand.Rand, which string, keys int, key func(int) K) {
	t.Helper()
	// A tag is of use only if it differs within a bucket, so the two are also counted together.
	type place struct {
		bucket *bucket[K, int]
		tag    uint64
	}
	tab.salt = [2]uint64{random.Uint64(), random.Uint64()}
	buckets, tags, pairs := make(map[*bucket[K, int]]int), make(map[uint64]int), make(map[place]int)
	for i := range keys {
		hash := tab.hash(key(i))
		buckets[tab.bucket(hash)]++
		tags[tagOf(hash)]++
		pairs[place{tab.bucket(hash), tagOf(hash)}]++
	}
	const tagValues = 128
	for what, excess := range map[string]float64{
		"buckets":              excessCollisions(buckets, keys, len(tab.buckets)),
		"tags":                 excessCollisions(tags, keys, tagValues),
		"tags within a bucket": excessCollisions(pairs, keys, len(tab.buckets)*tagValues),
	} {
		if excess > 6 {
			t.Errorf("%s share %s more than chance has it, by %.0f standard deviations", which, what, excess)
		}
	}
}

// excessCollisions compares the pairs of keys that share a bin with what a random function would
// give, in standard deviations.
func excessCollisions[B comparable](counts map[B]int, keys, bins int) float64 {
	collisions := 0
	for _, n := range counts {
		collisions += n * (n - 1) / 2
	}
	expected := float64(keys*(keys-1)/2) / float64(bins)
	return (float64(collisions) - expected) / math.Sqrt(expected)
}

// The integer hash reads 4 or 8 bytes, and takes equal keys to have equal bits.
func TestOtherKeysAreNotHashedAsIntegers(t *testing.T) {
	for name, integers := range map[string]bool{
		"int8":    newTable[int8, int](0).integers,
		"uint16":  newTable[uint16, int](0).integers,
		"float32": newTable[float32, int](0).integers,
		"float64": newTable[float64, int](0).integers,
		"string":  newTable[string, int](0).integers,
		"any":     newTable[any, int](0).integers,
		"padded struct": newTable[struct {
			a int8
			b int32
		}, int](0).integers,
	} {
		if integers {
			t.Errorf("%s keys are hashed as integers", name)
		}
	}
}
