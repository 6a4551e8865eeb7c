// Probe is disassembled and never run. Each function isolates one use of the
// library.
package main

// keep makes the linker retain the bodies of functions.
//
//go:noinline
func keep[F any](functions ...F) { println(functions) }

func main() {}
