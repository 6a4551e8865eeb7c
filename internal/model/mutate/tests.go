package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

type libraryPackage struct{ path, dir string }

// listPackages returns the packages that are written over arch, apart from the
// stress command and the support for tests.
func listPackages(dirs []string) (packages []libraryPackage, err error) {
	if len(dirs) == 0 {
		dirs = []string{"./..."}
	}
	list := exec.Command("go", append([]string{"list", "-f", "{{.ImportPath}}\t{{.Dir}}\t{{.Deps}}\t{{.Imports}}"}, dirs...)...)
	list.Stderr = os.Stderr
	out, err := list.Output()
	if err != nil {
		return nil, fmt.Errorf("go list: %w", err)
	}
	overArch, forTests := regexp.MustCompile(`/kernsync/arch[] ]`), regexp.MustCompile(`[[ ]testing[] ]`)
	for line := range strings.Lines(string(out)) {
		f := strings.Split(line, "\t")
		if overArch.MatchString(f[2]) && !forTests.MatchString(f[3]) && !strings.Contains(f[0], "/stress") {
			packages = append(packages, libraryPackage{f[0], f[1]})
		}
	}
	if len(packages) == 0 {
		return nil, errors.New("no library package found: run this from the module's root")
	}
	return packages, nil
}

// A test is one call of model.Check.
type test struct {
	binary, dir, name string
	seconds           float64
	reaches           map[string]bool
}

// surveyTests runs the model tests unweakened, and returns them quickest first.
func surveyTests(packages []libraryPackage, scratch string) ([]*test, error) {
	found, errs := make([][]*test, len(packages)), make([]error, len(packages))
	inParallel(len(packages), func(i int) {
		found[i], errs[i] = survey(packages[i], filepath.Join(scratch, fmt.Sprint(i, ".test")))
	})
	tests := slices.Concat(found...)
	slices.SortStableFunc(tests, func(a, b *test) int { return cmp.Compare(a.seconds, b.seconds) })
	return tests, errors.Join(errs...)
}

var (
	reachedLine = regexp.MustCompile(`(?m)^reached\t(.*)\t(.*)$`)
	passedLine  = regexp.MustCompile(`--- PASS: (\S+) \(([0-9.]+)s\)`)
)

func survey(p libraryPackage, binary string) (tests []*test, err error) {
	build := exec.Command("go", "test", "-c", "-vet=off", "-trimpath=false", "-tags", "kernsync_model", "-o", binary, p.path)
	if out, err := build.CombinedOutput(); err != nil {
		return nil, fmt.Errorf("building %s: %w\n%s", p.path, err, out)
	}
	if _, err := os.Stat(binary); err != nil {
		return nil, nil // the package has no tests
	}
	out, err := runTests(binary, p.dir, "^TestModel", "KERNSYNC_MODEL_REACHED=1")
	if err != nil {
		return nil, fmt.Errorf("%s fails with nothing weakened: %w\n%s", p.path, err, reachedLine.ReplaceAll(out, nil))
	}
	byName := map[string]*test{}
	for _, m := range reachedLine.FindAllStringSubmatch(string(out), -1) {
		if byName[m[1]] == nil {
			byName[m[1]] = &test{binary: binary, dir: p.dir, name: m[1], reaches: map[string]bool{}}
			tests = append(tests, byName[m[1]])
		}
		byName[m[1]].reaches[m[2]] = true
	}
	for _, m := range passedLine.FindAllStringSubmatch(string(out), -1) {
		if t := byName[m[1]]; t != nil {
			t.seconds, _ = strconv.ParseFloat(m[2], 64)
		}
	}
	return tests, nil
}

// kill returns the name of a test that fails on m, or "" if m survives.
func kill(m mutant, tests []*test) string {
	for _, t := range tests {
		if !t.reaches[m.site()] {
			continue
		}
		pattern := "^" + strings.ReplaceAll(regexp.QuoteMeta(t.name), "/", "$/^") + "$"
		out, _ := runTests(t.binary, t.dir, pattern, "KERNSYNC_MODEL_WEAKEN="+m.half+" "+m.site())
		// Only the checker's own verdict counts, not a crash or a timeout.
		if bytes.Contains(out, []byte("KERNSYNC_MODEL_REPLAY=")) {
			return filepath.Base(t.dir) + "." + t.name
		}
	}
	return ""
}

func runTests(binary, dir, pattern, setting string) ([]byte, error) {
	cmd := exec.Command(binary, "-test.v", "-test.timeout=3m", "-test.run="+pattern)
	cmd.Dir = dir
	cmd.Env = append(os.Environ(), setting, "GOMAXPROCS=1") // a run uses one core anyway
	return cmd.CombinedOutput()
}
