package shm

import (
	"sync"

	"github.com/kernsync/kernsync/kfifo/shm/internal/sleep"
)

type fileID struct{ device, inode uint64 }

// queueLines is what all the openings of one queue in this process have in common.
type queueLines struct {
	byRole   [2]sleep.Line
	openings int
}

var openQueues = struct {
	sync.Mutex
	lines map[fileID]*queueLines
}{lines: map[fileID]*queueLines{}}

func holdLines(id fileID) *[2]sleep.Line {
	openQueues.Lock()
	defer openQueues.Unlock()
	q := openQueues.lines[id]
	if q == nil {
		q = new(queueLines)
		openQueues.lines[id] = q
	}
	q.openings++
	return &q.byRole
}

func releaseLines(id fileID) {
	openQueues.Lock()
	defer openQueues.Unlock()
	q := openQueues.lines[id]
	if q.openings--; q.openings == 0 {
		delete(openQueues.lines, id)
	}
}
