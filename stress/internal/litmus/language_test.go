package litmus

import (
	"context"
	"fmt"
	"maps"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/kernsync/kernsync/internal/testing/testkit"
)

func mustParse(t *testing.T, source string) *Test {
	t.Helper()
	test, err := Parse("f", source)
	if err != nil {
		t.Fatalf("%v in:\n%s", err, source)
	}
	return test
}

// outcomeOf runs one batch.
func outcomeOf(t *testing.T, source string) result {
	t.Helper()
	r := resultOf(mustParse(t, source))
	testkit.Run(t, func() { r.run(t.Context(), 0, maxThreads) })
	return r
}

func TestCodeMeansWhatItDoesInC(t *testing.T) {
	const frame = "C t\n{ x = 5; int *p = &x; atomic_t y = ATOMIC_INIT(-2); 0:q = y; }\n" +
		"P0(int *x, int **p, atomic_t *y, spinlock_t *l, struct srcu_struct *s) { int r; %s }\nlocations [0:r; x]"
	for code, want := range map[string]string{
		"r = 1 + 2 * 3 - 8 / 4 % 3;":                                                             "0:r=5; x=5;",
		"r = (1 | 6 ^ 3 & 2) << 2 >> 1;":                                                         "0:r=10; x=5;",
		"r = 1 | 3 ^ 1;":                                                                         "0:r=3; x=5;",
		"r = 1 < 2 == 3 >= 3 && !0 ? -~0x4 : 9;":                                                 "0:r=5; x=5;",
		"r = 1 || (*x = 7); r += 0 && (*x = 8);":                                                 "0:r=1; x=5;",
		"int a = 1, *b; r = a++; r <<= ++a;":                                                     "0:r=8; x=5;",
		"if (*x != 5) r = 1; else if (*x) { r = 2; } else r=3;":                                  "0:r=2; x=5;",
		"r = READ_ONCE(*(int *)READ_ONCE(*p));":                                                  "0:r=5; x=5;",
		"r = rcu_dereference(*p); WRITE_ONCE(*r, *q);":                                           "0:r=x; x=-2;",
		"smp_store_mb(*x, 1); r = smp_load_acquire(x);":                                          "0:r=1; x=1;",
		"smp_store_release(x, (void *)y); smp_mb();":                                             "0:r=0; x=y;",
		"r = xchg_relaxed(x, 6);":                                                                "0:r=5; x=6;",
		"r = cmpxchg(x, 4, 6);":                                                                  "0:r=5; x=5;",
		"r = atomic_cmpxchg_release(x, 5, 6);":                                                   "0:r=5; x=6;",
		"atomic_sub(2, x); r = atomic_fetch_or_acquire(8, x);":                                   "0:r=3; x=11;",
		"r = atomic_dec_return(x); atomic_andnot(4, x);":                                         "0:r=4; x=0;",
		"r = atomic_sub_and_test(5, x);":                                                         "0:r=1; x=0;",
		"r = atomic_add_negative(1, y) + atomic_read(y);":                                        "0:r=0; x=5;",
		"r = atomic_add_unless(x, 1, 6); r += atomic_add_unless(x, 1, 6);":                       "0:r=1; x=6;",
		"spin_lock(l); r = spin_is_locked(l) + spin_trylock(l); spin_unlock(l);":                 "0:r=1; x=5;",
		"r = srcu_read_lock(s); synchronize_rcu(); srcu_read_unlock(s, r); synchronize_srcu(s);": "0:r=0; x=5;",
		"(* a (* nested *) READ_ONCE(*x) *) (*x) = 1; (*é*) r = (*x + 1); // (*\n/* *) */":       "0:r=2; x=1;",
		"r = 1; *x = *(int *)NULL; r = 2;":                                                       "0:r=1; x=5; Fault(P0,null-pointer);",
		"*(x + 1) = 1;":                                                                          "0:r=0; x=5; Fault(P0,wild-pointer);",
		"r = 1 / r;":                                                                             "0:r=0; x=5; Fault(P0,division-by-zero);",
		"spin_unlock(l);":                                                                        "0:r=0; x=5; Fault(P0,unbalanced-unlock);",
	} {
		testkit.MisusesLocks(t)
		if got := slices.Collect(maps.Keys(outcomeOf(t, fmt.Sprintf(frame, code)).Outcomes)); !slices.Equal(got, []string{want}) {
			t.Errorf("%s ends in %q, want %q", code, got, want)
		}
	}
}

func TestConditions(t *testing.T) {
	const frame = "C t\n{}\nP0(int *x) { int a = 1; int b = x; *x = 2; }\nP1(void) { int a = 1; }\n"
	for condition, want := range map[string]string{
		`exists (0:a=1 /\ x=2)`:                "Always",
		`exists (0:a=0 /\ x=2 \/ 0:b=x)`:       "Always",
		`exists (0:a=0 /\ (x=2 \/ 0:b=x))`:     "Never",
		`forall (~0:a=1:a \/ not ([x]!=3));`:   "Never",
		`~exists (x=3 => false)`:               "Always",
		`exists (x=2 => 0:a=1)`:                "Always",
		`exists (x=2 => 0:a=0)`:                "Never",
		`filter (x=3) exists (true) (* end *)`: "Never",
	} {
		if got := outcomeOf(t, frame+condition).Observation; got != want {
			t.Errorf("%s: %s, want %s", condition, got, want)
		}
	}
}

func TestLocksExcludeAndGracePeriodsWait(t *testing.T) {
	// On a busy host the threads seldom overlap, unless they sleep where it matters.
	builtins["msleep"] = builtin{"v", func(_ *thread, _ *cell, ms, _ value) value {
		time.Sleep(time.Duration(ms) * time.Millisecond)
		return 0
	}}
	defer delete(builtins, "msleep")
	for _, source := range []string{
		`C slow-lock {} P0(int *x, spinlock_t *l) { spin_lock(l); r = *x; msleep(1); *x = r + 1; spin_unlock(l); }
		P1(int *x, spinlock_t *l) { spin_lock(l); r = *x; msleep(1); *x = r + 1; spin_unlock(l); } exists (x=1)`,
		`C slow-rcu {} P0(int *x, int *y) { rcu_read_lock(); atomic_inc(x); msleep(10); atomic_inc(y); rcu_read_unlock(); }
		P1(int *x, int *y) { msleep(2); a = xchg(x, 0); synchronize_rcu(); b = xchg(y, 0); } exists (1:a=1 /\ 1:b=0)`,
		`C lock {} P0(int *x, spinlock_t *l) { spin_lock(l); *x = *x + 1; spin_unlock(l); }
		P1(int *x, spinlock_t *l) { spin_lock(l); *x = *x + 1; spin_unlock(l); } exists (x=1)`,
		`C rcu {} P0(int *x, int *y) { rcu_read_lock(); *x = 1; r = *y; rcu_read_unlock(); }
		P1(int *x, int *y) { *y = 1; synchronize_rcu(); r = *x; } exists (0:r=0 /\ 1:r=0)`,
		`C xchg {} P0(int *x, int *y, int *a) { *x = 1; xchg(a, 1); r = *y; }
		P1(int *x, int *y, int *b) { *y = 1; xchg(b, 1); r = *x; } exists (0:r=0 /\ 1:r=0)`,
	} {
		r, batches := mustParse(t, source).NewRun(), testkit.Scale(1000)
		if strings.Contains(source, "msleep") {
			batches = 3
		}
		enough := func() bool { batches--; return batches == 0 }
		testkit.Run(t, func() { r.Play(0, enough) }, func() { r.Play(1, enough) })
		if rounds, met := r.Counts(); rounds == 0 || met > 0 {
			t.Errorf("%s: seen in %d of %d rounds", r.test.Name, met, rounds)
		}
		for _, s := range r.states {
			if slices.Max(s.faults) != noFault { // such a round never meets the condition
				t.Errorf("%s: %d rounds end in %s", r.test.Name, s.count, r.test.describe(s))
			}
		}
	}
}

func TestBadInputNamesItsLineAndCause(t *testing.T) {
	const start = "C t\n{}\nP0(int *x)\n{\n"
	var crowd, hoard strings.Builder
	for i := range 1000 {
		fmt.Fprintf(&crowd, "P%d() {}", i)
		fmt.Fprintf(&hoard, "v%d=1;", i)
	}
	for source, want := range map[string]string{
		"":                                 `f:1: expected "C"`,
		"AArch64 MP\n{}":                   "f:1: this test is in the AArch64 dialect",
		"C t\nP0(int *x)\n{}":              "f:2: expected the initial state",
		"C t\n(* open\n{}":                 "f:2: this comment never ends",
		start + "\tkfree(x);\n}":           `f:5: unknown call "kfree"`,
		start + "WRITE_ONCE(x, 1);}":       "f:5: WRITE_ONCE takes a shared variable",
		start + "smp_mb(x);}":              "f:5: smp_mb takes 0 arguments, not 1",
		start + "*x = y;}":                 `f:5: "y" is not declared`,
		start + "while (1) ;}":             `f:5: "while" is not supported`,
		start + "*x = 1\n}":                `f:6: expected ";", found "}"`,
		start + "}\nP2() {}":               `f:6: expected "P1"`,
		start + "}\nexists (1:r=0)":        "f:6: there is no thread P1",
		start + "}\nexists (0:r=0)":        `f:6: there is no variable "r"`,
		start + strings.Repeat("(", 5000):  "f:5: nested more than",
		start + strings.Repeat(" ", 1<<20): "f:1: the file is longer than",
		"C t\n{}" + crowd.String():         "f:2: a test may have 64 threads",
		"C t\n{" + hoard.String():          "f:2: more than 256 variables",
	} {
		if _, err := Parse("f", source); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%.50q: %v, want %s", source, err, want)
		}
	}
}

func shapeSources() (sources []string) {
	for name := range strings.FieldsSeq(shapeNames) {
		source, _ := shapeFiles.ReadFile("shapes/" + name + ".litmus")
		sources = append(sources, string(source))
	}
	return sources
}

func TestLineEndsAndMarksChangeNothing(t *testing.T) {
	for _, source := range shapeSources() {
		plain := mustParse(t, source)
		odd := mustParse(t, "\ufeff"+strings.NewReplacer("\n", " (* naïve 日本 *)\r\n", " ", "\t").Replace(source))
		if odd.Name != plain.Name || odd.question.text != plain.question.text || odd.Threads() != plain.Threads() {
			t.Errorf("%s became %q, asking %s", plain.Name, odd.Name, odd.question.text)
		}
	}
}

var errorForm = regexp.MustCompile(`^f:[1-9]\d*: \S`)

// checkAnyText also runs what parses, if it cannot wait.
func checkAnyText(t *testing.T, source string) {
	test, err := Parse("f", source)
	switch {
	case err != nil && !errorForm.MatchString(err.Error()):
		t.Errorf("%q gives the error %v", source, err)
	case err == nil && test.Threads() <= 4 && !test.waits && !strings.Contains(source, "spin_lock"):
		r := resultOf(test)
		r.run(context.Background(), 0, maxThreads)
		r.print(new(strings.Builder))
	}
}

func FuzzParse(f *testing.F) {
	for _, source := range shapeSources() {
		f.Add(source)
	}
	f.Add(`C t { int *p = &x; 0:r = 1; } P0(int **p) { if (r) *(int *)xchg(p, 0) += r-- ? 1 : 2; } locations [p] filter x=1 ~exists 0:r=0`)
	f.Fuzz(checkAnyText)
}

func TestMangledFilesParseOrAreRefused(t *testing.T) {
	random, sources := rand.New(rand.NewPCG(1, 2)), shapeSources()
	for range testkit.Scale(5000) {
		text, other := sources[random.IntN(len(sources))], sources[random.IntN(len(sources))]
		at, from := random.IntN(len(text)), random.IntN(len(other))
		checkAnyText(t, text[:at]+other[from:min(from+random.IntN(12), len(other))]+text[min(at+random.IntN(12), len(text)):])
	}
}

func TestSectionLeftOpenHoldsUpNoOtherRound(t *testing.T) {
	r := outcomeOf(t, "C t {} P0(struct srcu_struct *s) { synchronize_srcu(s); srcu_down_read(s); }")
	if r.Deadlock || r.Ops == 0 {
		t.Errorf("deadlock is %v after %d rounds", r.Deadlock, r.Ops)
	}
}

func TestSynchronizeWaitsForAReader(t *testing.T) {
	r := mustParse(t, "C t {} P0() { synchronize_rcu(); }").NewRun()
	token := r.domains[0].ReadLock()
	var left atomic.Bool
	testkit.Run(t, func() {
		if r.Play(0, func() bool { return true }); !left.Load() {
			t.Error("the grace period ended before the reader")
		}
	}, func() {
		time.Sleep(20 * time.Millisecond)
		left.Store(true)
		r.domains[0].ReadUnlock(token)
	})
}
