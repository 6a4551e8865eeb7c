package spin

import "time"

const (
	// Step is how long a few instructions of a running goroutine can take to show, cache misses included.
	Step = 1500 * time.Nanosecond

	// Limit is the longest that any wait spins. It is a sixth of what a sleeper can lose: the
	// scheduler leaves a woken goroutine behind its waker for about 60 µs before an idle P takes it.
	Limit = 10 * time.Microsecond

	// MaxSpinners is how many callers of one kind may spin on one lock or queue, however many cores
	// there are. More would only slow the goroutine that they wait for.
	MaxSpinners = 4

	// Each look takes the cache line from its writer, so looking oftener only delays the news.
	lookInterval = 60 * time.Nanosecond

	// A few cache misses: after less, the loser takes the line back before the winner has used it.
	backoff = time.Microsecond
)

// Until calls ready until it reports true or limit is spent, and returns its last answer.
// It calls it at least once.
func Until(limit time.Duration, ready func() bool) bool {
	if ready() {
		return true
	}
	if !Possible() {
		return false
	}
	for rounds := roundsIn(lookInterval); limit > 0; limit -= lookInterval {
		if pauses(rounds); ready() {
			return true
		}
	}
	return false
}

// Backoff follows a lost compare-and-swap.
func Backoff() { For(backoff) }

// For returns after about d.
func For(d time.Duration) {
	if Possible() {
		pauses(roundsIn(d))
	}
}

func pauses(rounds int) {
	for range rounds {
		pause()
	}
}

// ForTurn is Until for a waiter in a queue that is served in order. It is worth a spin only if the waiter
// is next, and the spin is [Free].
func ForTurn(next bool, ready func() bool) bool {
	if next && Free() {
		return Until(Limit, ready)
	}
	return ready()
}
