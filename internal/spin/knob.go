package spin

import (
	"os"
	"strconv"
	"time"
)

func Knob(name string, d time.Duration) time.Duration {
	if n, err := strconv.Atoi(os.Getenv("K_" + name)); err == nil {
		return time.Duration(n)
	}
	return d
}
