package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func mutantsOf(t *testing.T, body string) ([]mutant, error) {
	dir := filepath.Join(t.TempDir(), "p")
	if err := os.Mkdir(dir, 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(filepath.Join(dir, "x.go"), []byte("package p\nfunc f() {\n"+body+"\n}"), 0o600); err != nil {
		t.Fatal(err)
	}
	return findMutants(dir)
}

func TestFindsEveryOrdering(t *testing.T) {
	mutants, err := mutantsOf(t, `c.StoreRelease(c.ReadOnce())
		arch.SmpMb()
		arch.SmpMb()
		c.Add(1)
		// Acquire: this. Release: that.
		c.Swap(1)`)
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, m := range mutants {
		got = append(got, fmt.Sprint(m.line, " ", m.half, ": ", m.name))
	}
	want := []string{
		"3 release: p/x.go f StoreRelease",
		"4 acquire: p/x.go f SmpMb",
		"5 acquire: p/x.go f SmpMb #2",
		"8 acquire: p/x.go f Swap acquire",
		"8 release: p/x.go f Swap release",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestRefusesTwoOrderingsOnALine(t *testing.T) {
	if _, err := mutantsOf(t, "a.StoreRelease(b.LoadAcquire())"); err == nil {
		t.Error("accepted two calls that can only be weakened together")
	}
}

func TestJudgesSurvivorsAgainstTheList(t *testing.T) {
	listed := parseSurvivors("# comment\n\nexcused\n\treason\nstale\n\treason\n")
	mutants := []mutant{{name: "caught"}, {name: "excused"}, {name: "new"}, {name: "stale"}}
	got := judge(mutants, []string{"TestA", "", "", "TestB"}, listed)
	if len(got) != 2 || !strings.HasPrefix(got[0], "new (line 0) survives") || !strings.HasPrefix(got[1], "stale is listed") {
		t.Errorf("problems = %q, want one for new and one for stale", got)
	}
}

func TestUnreachedOrderingSurvives(t *testing.T) {
	if killer := kill(mutant{file: "/x.go", line: 1}, []*test{{name: "TestModelOther"}}); killer != "" {
		t.Errorf("caught by %s, which does not reach it", killer)
	}
}
