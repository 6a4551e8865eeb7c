package build_test

import (
	"fmt"
	gobuild "go/build"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/kernsync/kernsync/internal/build"
	"github.com/kernsync/kernsync/internal/race"
)

func hasTag(t *testing.T, tag string) bool {
	info, ok := debug.ReadBuildInfo()
	if !ok {
		t.Fatal("the test binary has no build information")
	}
	return slices.ContainsFunc(info.Settings, func(s debug.BuildSetting) bool {
		return s.Key == "-tags" && slices.Contains(strings.Split(s.Value, ","), tag)
	})
}

func TestNameFollowsTagsAndRelease(t *testing.T) {
	name, native := "amd64-inline", true
	switch {
	case hasTag(t, "kernsync_model"):
		name, native = "model", false
	case hasTag(t, "purego"), race.Enabled, runtime.GOARCH != "amd64" && runtime.GOARCH != "arm64":
		name, native = "portable", false
	case runtime.GOARCH == "arm64":
		name = "arm64"
	case hasTag(t, "kernsync_asmstore"), slices.Contains(gobuild.Default.ReleaseTags, "go1.28"):
		name = "amd64-asmstore"
	}
	if build.Name != name || build.Native != native {
		t.Errorf("Name, Native = %q, %t; want %q, %t", build.Name, build.Native, name, native)
	}
}

// A native build is named after its architecture.
func Example() {
	fmt.Println(build.Native == strings.HasPrefix(build.Name, runtime.GOARCH))
	// Output: true
}
