package codegen

import (
	"regexp"
	"testing"
	"unsafe"

	"github.com/kernsync/kernsync/internal/lockcheck"
)

// The expectations hold the fast paths to their instructions, and each package its locks to their sizes.
func TestLockdepLeavesNothingWithoutItsTag(t *testing.T) {
	t.Parallel()
	if size := unsafe.Sizeof(lockcheck.State{}); size != 0 && !lockcheck.Enabled {
		t.Errorf("each lock has %d bytes for lockdep", size)
	}
	hook := regexp.MustCompile(`(?m)^off\.go .*|.*(CALL|LEAQ) \S*/lockcheck\..*`)
	for tags, want := range map[string]bool{"": false, "kernsync_lockdep": true} {
		var found []string
		for _, f := range disassemble(t, "amd64", tags) {
			found = append(found, hook.FindAllString(f.listing, -1)...)
		}
		if (found != nil) != want {
			t.Errorf("with the tags %q, the validator's instructions are %q", tags, found)
		}
	}
}
