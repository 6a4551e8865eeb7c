//go:build race && !kernsync_model

package racetest

import (
	"testing"

	"github.com/kernsync/kernsync/ticket"
)

func TestTicketMutex(t *testing.T) {
	var m ticket.Mutex
	h := handle{m.Lock, m.Unlock, m.TryLock}
	checkLock(t, func() handle { return h })
	checkQueries(t, h, m.IsLocked, m.IsContended)
}
