// Package prefetch asks for cache lines before they are written.
//
// A ring's free slots were last read by the consumer, so the producer's store to
// each must first take the line back, and the processor does not see that coming.
package prefetch

// Bytes is how much one call of ForWrite covers: four lines, to spread its cost.
const Bytes = 256
