package sleep

import "time"

// MayBeFake reports whether a result of time.Now may come from a testing/synctest
// bubble. That clock stands still while a call waits for another process. It starts in
// 2000 and has no monotonic reading, and either sign is enough.
func MayBeFake(now time.Time) bool {
	const year2025 = 1735689600
	return now.Unix() < year2025 || now == now.Round(0)
}
