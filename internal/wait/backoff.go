package wait

// The first pause outlasts a cache miss, or the loser would only take the line
// away again before the winner had used it. All together take about as long as
// parking and being woken on another core.
const (
	firstPause = 32
	lastPause  = 128
)

// Backoff calls try until it reports true or the budget is spent, and returns its
// last answer. It calls it at least once. It is for competing with others, where
// Spin is for waiting on them: each pause is twice the last.
func Backoff(try func() bool) bool {
	for pause := firstPause; !try(); pause *= 2 {
		if pause > lastPause || budget(pause) == 0 {
			return false
		}
		relax(pause)
	}
	return true
}

const (
	// A lock that is taken or freed this often, about every 40 ns, does more in the time of one
	// cache miss than any second core could add.
	roundsPerChange = 2
	// With the pauses before it about 9 µs, of which the look that ends each costs the holder a sixth.
	longestGivingWay = 256
)

// GiveWay stays away from a lock for as long as its holder runs flat out, up to a limit. changes
// counts how often the lock has been taken or freed. A lock that is held for longer costs one
// short pause.
func GiveWay(changes func() uint32) {
	for pause := budget(firstPause); 0 < pause && pause <= longestGivingWay; pause *= 2 {
		before := changes()
		relax(pause)
		if changes()-before < uint32(pause/roundsPerChange) {
			return
		}
	}
}
