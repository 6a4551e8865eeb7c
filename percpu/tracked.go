package percpu

import "github.com/kernsync/kernsync/internal/lockcheck"

// tracked is lockdep's part of a lock. It comes first, where it adds no padding while it is empty.
type tracked = lockcheck.State
