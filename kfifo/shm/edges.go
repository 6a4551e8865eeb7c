package shm

// The race detector ignores mapped memory, so the order between two handles of one
// queue in one process is declared on these stand-ins: from a send to the receipt
// of its record, and from a Close to the peer's ErrClosed.
type edges struct {
	sent   byte
	closed [2]byte // by role
}

// Queues that share an entry can hide a race, but never invent one.
var edgesByInode [1024]edges

func (h *handle) edges() *edges { return &edgesByInode[h.segment.inode%uint64(len(edgesByInode))] }
