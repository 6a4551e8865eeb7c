package rows

import (
	"bytes"
	"crypto/sha256"
	_ "embed"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/kernsync/kernsync/bench/internal/harness"
)

var (
	//go:embed c/driver.h
	driverHeader string
	//go:embed c/boost.cpp
	boostDriver string
	//go:embed c/ck.c
	ckDriver string
	//go:embed c/concurrentqueue.cpp
	concurrentQueueDriver string
	//go:embed c/urcu.c
	urcuDriver string
)

var (
	cCompiler   = []string{"cc", "-x", "c", "-std=gnu11"}
	cxxCompiler = []string{"c++", "-x", "c++", "-std=gnu++17"}

	libBoost           = newCLibrary("libboost-dev", cxxCompiler, boostDriver)
	libCK              = newCLibrary("libck-dev", cCompiler, ckDriver, "-lck")
	libConcurrentQueue = newCLibrary("libconcurrentqueue-dev", cxxCompiler, concurrentQueueDriver)
	libURCU            = newCLibrary("liburcu-dev", cCompiler, urcuDriver, "-lurcu-memb")
)

// A cLibrary is a C or C++ library with our driver for it.
type cLibrary struct {
	debianPackage string
	compiler      []string
	source        string
	linkFlags     []string
	program       func() (path string, err error) // builds the driver at first use
}

func newCLibrary(debianPackage string, compiler []string, driver string, linkFlags ...string) *cLibrary {
	source := strings.Replace(driver, `#include "driver.h"`, driverHeader, 1)
	l := &cLibrary{debianPackage: debianPackage, compiler: compiler, source: source, linkFlags: linkFlags}
	l.program = sync.OnceValues(l.build)
	return l
}

func (l *cLibrary) command(args ...string) *exec.Cmd {
	// At the default limit, moodycamel's enqueue is called out of line.
	common := []string{"-O2", "-finline-limit=4000", "-DNDEBUG", "-pthread", "-"}
	cmd := exec.Command(l.compiler[0], slices.Concat(l.compiler[1:], common, args)...)
	cmd.Stdin = strings.NewReader(l.source)
	return cmd
}

// build compiles into the user's cache directory. Preprocessing first tells a
// missing package from a broken driver, and gives a name that changes with either.
func (l *cLibrary) build() (string, error) {
	if runtime.GOOS != "linux" {
		return "", fmt.Errorf("%w: needs Linux", harness.ErrUnavailable)
	}
	preprocess, digest := l.command("-E"), sha256.New()
	fmt.Fprintln(digest, preprocess.Args, l.linkFlags)
	preprocess.Stdout = digest
	if preprocess.Run() != nil {
		return "", fmt.Errorf("%w: needs %s and the package %s", harness.ErrUnavailable, l.compiler[0], l.debianPackage)
	}

	cache, err := os.UserCacheDir()
	if err != nil {
		return "", fmt.Errorf("%w: %w", harness.ErrUnavailable, err)
	}
	program := filepath.Join(cache, "kernsync-bench", fmt.Sprintf("%s-%.8x", l.debianPackage, digest.Sum(nil)))
	if _, err := os.Stat(program); err == nil {
		return program, nil
	}
	if err := os.MkdirAll(filepath.Dir(program), 0o755); err != nil {
		return "", fmt.Errorf("%w: %w", harness.ErrUnavailable, err)
	}

	// Renaming keeps a concurrent run from starting a half-written program.
	partial := fmt.Sprintf("%s.%d", program, os.Getpid())
	if output, err := l.command(append([]string{"-o", partial}, l.linkFlags...)...).CombinedOutput(); err != nil {
		return "", fmt.Errorf("compiling the driver for %s: %w\n%s", l.debianPackage, err, bytes.TrimSpace(output))
	}
	return program, os.Rename(partial, program)
}
