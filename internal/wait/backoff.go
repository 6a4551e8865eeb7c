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
