// Package codegen has only tests. They run the toolchain on the programs in
// testdata and check what no run on one machine can: which instructions the
// library compiles to on amd64 and arm64, in what order, and what go vet says.
package codegen
