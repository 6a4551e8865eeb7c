// Package testkit holds what the tests of several packages share. Only tests may
// import it.
//
// Its checks look at the whole process, so tests that use them must not be
// parallel.
package testkit
