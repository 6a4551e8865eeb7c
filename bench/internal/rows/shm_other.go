//go:build !linux

package rows

import "github.com/kernsync/kernsync/bench/internal/harness"

func shmRows() []harness.Row { return nil }
