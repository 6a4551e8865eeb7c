// Package model runs the primitives' own source on a simulated weak memory, in
// the manner of Rust's loom. Under -tags kernsync_model, package arch's cells and
// fences and package wait's bare parking call into it. In other builds only
// empty hooks remain.
//
// A test gives Check a function, which is run again and again. Its threads take
// turns on one core, and the checker makes three kinds of choice: which thread
// goes next, which store a load sees, and where a store goes in its word's
// coherence order. It reports failed assertions, panics, data races, deadlocks
// and livelocks, with a trace and the command that replays it.
//
//	model.Check(t, model.Bounds{}, func() {
//		var mu ticket.Mutex
//		var n model.Plain[int]
//		add := func() { mu.Lock(); n.Set(n.Get() + 1); mu.Unlock() }
//		model.Parallel(add, add)
//		model.Assert(n.Get() == 2, "an increment was lost")
//	})
//
// The function must be deterministic, must make all its state afresh, and must
// block only through this module. Nothing else in the process may use a cell
// meanwhile. docs/memory-ordering.md lists the blind spots, and where this
// build differs from users'.
package model
