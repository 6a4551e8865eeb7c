//go:build !unix

package report

import "os"

// terminalColumns returns 0, for plain lines: a console here may not take escapes.
func terminalColumns(*os.File) int { return 0 }
