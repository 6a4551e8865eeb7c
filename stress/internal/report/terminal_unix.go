//go:build unix

package report

import (
	"os"

	"golang.org/x/sys/unix"
)

// terminalColumns returns 0 unless file is a terminal that knows its size.
func terminalColumns(file *os.File) int {
	size, err := unix.IoctlGetWinsize(int(file.Fd()), unix.TIOCGWINSZ)
	if err != nil {
		return 0
	}
	return int(size.Col)
}
