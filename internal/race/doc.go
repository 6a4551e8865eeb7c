// Package race tells the race detector which orderings the primitives promise
// and hides the ones they do not. Without -race every function is empty.
//
// Most edges need no annotation: the detector sees the acquires and releases of
// arch's cells, and not their unordered accesses.
package race
