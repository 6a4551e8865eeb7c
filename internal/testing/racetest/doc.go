// Package racetest checks what users see under go test -race: that correct
// programs report nothing, and that the primitives hide no race in users' data.
//
// It has only tests, one file for each library package, and they are built only
// with -race. Each program runs in a process of its own.
package racetest
