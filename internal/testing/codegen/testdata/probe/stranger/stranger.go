// Package stranger calls methods of packages that it does not import, so the
// compiler has only what package owner passes on to inline from.
package stranger

import "github.com/kernsync/kernsync/internal/testing/codegen/testdata/probe/owner"

func Put(f *owner.Ints, v int) bool { return f.Put(v) }
func Get(f *owner.Ints) (int, bool) { return f.Get() }
