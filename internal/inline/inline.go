// Package inline gets a fast path inlined that is somewhat over the compiler's budget.
//
// The inliner charges little for a function literal and for the call of a parameter, whatever
// the literal holds, and then inlines a literal that is called only once. That is not promised,
// so package codegen checks it; a compiler that does otherwise merely makes the call.
package inline

// Do calls f, which should be a literal. A Do that ends up inside another is not inlined.
func Do(f func()) { f() }
