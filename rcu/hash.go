package rcu

import (
	"encoding/binary"
	"hash/maphash"
	"math/bits"
	"reflect"
	"unsafe"

	"github.com/kernsync/kernsync/internal/inline"
	"github.com/kernsync/kernsync/internal/model"
)

func (t *table[K, V]) hash(key K) (hash uint64) {
	inline.Do(func() {
		switch {
		case model.Enabled && model.Running():
			hash = model.Hash(key)
		case unsafe.Sizeof(key) == unsafe.Sizeof("") && t.strings:
			hash = hashString(*(*string)(unsafe.Pointer(&key)), t.seed, &t.salt)
		case !t.integers:
			hash = maphash.Comparable(t.seed, *unescaped(&key))
		case unsafe.Sizeof(key) == 8:
			hash = mix(*(*uint64)(unsafe.Pointer(&key)), &t.salt)
		default:
			hash = mix(uint64(*(*uint32)(unsafe.Pointer(&key))), &t.salt)
		}
	})
	return hash
}

// hashString spares a short string maphash's three calls, by mixing its two ends, which may overlap.
func hashString(s string, seed maphash.Seed, salt *[2]uint64) uint64 {
	var first, last uint64
	switch b := unsafe.Slice(unsafe.StringData(s), len(s)); {
	case len(b) < 4 || len(b) > 16:
		return maphash.String(seed, s)
	case len(b) < 8:
		first, last = uint64(binary.LittleEndian.Uint32(b)), uint64(binary.LittleEndian.Uint32(b[len(b)-4:]))
	default:
		first, last = binary.LittleEndian.Uint64(b), binary.LittleEndian.Uint64(b[len(b)-8:])
	}
	high, low := bits.Mul64(first^salt[0], last^salt[1])
	high, low = bits.Mul64(low^salt[1]^uint64(len(s)), high^golden)
	return high ^ low
}

const golden = 0x9e3779b97f4a7c15

// mix is two seeded multiplications, folded as in Wang Yi's wyhash. It takes a third of maphash's time.
func mix(word uint64, salt *[2]uint64) uint64 {
	high, low := bits.Mul64(word^salt[0], word^salt[1])
	high, low = bits.Mul64(low^salt[1], high^golden)
	return high ^ low
}

func isWordInteger[K comparable]() bool {
	switch reflect.TypeFor[K]().Kind() {
	case reflect.Int, reflect.Int32, reflect.Int64, reflect.Uint, reflect.Uint32, reflect.Uint64, reflect.Uintptr:
		return true
	}
	return false
}
