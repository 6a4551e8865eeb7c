package rows

import (
	"slices"

	"github.com/kernsync/kernsync/bench/internal/harness"
)

// All lists every row; each library package has its own file of them.
func All() []harness.Row {
	return slices.Concat(
		gridRows(),
		limitRows(),
		kfifoRows(),
		chanRows(),
		pipeRows(),
		queueRows(),
		selectRows(),
		shmRows(),
		ticketRows(),
		mcsRows(),
		spinlockRows(),
		krefRows(),
		percpuRows(),
		percpuLockRows(),
		seqlockRows(),
		rcuRows(),
		keyedMapRows(),
		scaleRows(),
		lockdepRows(),
	)
}
