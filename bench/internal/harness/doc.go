// Package harness measures rows: it has their contenders take turns, and judges them against their goals.
package harness
