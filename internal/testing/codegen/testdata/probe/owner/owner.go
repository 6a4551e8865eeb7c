// Package owner instantiates types on behalf of package stranger.
package owner

import "github.com/kernsync/kernsync/kfifo"

type Ints = kfifo.Fifo[int]
