package codegen

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// These are what seqlock's payload.go needs of the compiler, for a torn copy to be safe
// under the collector.
func TestSeqlockCopiesPointersWhilePinned(t *testing.T) {
	for _, goarch := range []string{"amd64", "arm64"} {
		for mode, flags := range map[string][]string{"optimised": nil, "unoptimised": {compileWith("-N -l")}} {
			t.Run(goarch+"/"+mode, func(t *testing.T) {
				t.Parallel()
				functions := disassemble(t, goarch, "", flags...)
				for _, shape := range []string{"go.shape.string", "go.shape.[8]string", "go.shape.[512]*uint8"} {
					checkPinnedCopy(t, find(t, functions, "seqlock.(*payload["+shape+"]).loadPinned"))

					writer := "seqlock.(*Value[" + shape + "]).Store"
					if mode == "unoptimised" {
						writer = "seqlock.(*payload[" + shape + "]).store"
					}
					if f := find(t, functions, writer); !writeBarrier.MatchString(f.listing) {
						t.Errorf("%s has no write barrier:\n%s", writer, f.listing)
					}
				}
			})
		}
	}
}

var (
	writeBarrier = regexp.MustCompile(`CALL runtime\.(gcWriteBarrier|wbMove)`)
	pinCall      = regexp.MustCompile(`CALL \S*(runtime\.procPin|proc\.Pin)\(`)
	unpinCall    = regexp.MustCompile(`CALL \S*(runtime\.procUnpin|proc\.Unpin)\(`)

	// An access through any register but the stack pointer, or a call that makes one.
	indirect = regexp.MustCompile(`\(([A-D]X|[SD]I|R\d+)\)|MOVS|CALL`)
	// Address arithmetic, padding and checks for nil, which only look like one.
	copiesNothing = regexp.MustCompile(` (LEAQ|NOP|TESTB AL,|MOVB \(R\d+\), R27$)`)
	wholeWords    = regexp.MustCompile(` (MOVQ|MOVUPS|(REP; )?MOVSQ|MOVD|F?(LD|ST)PQ?(\.P)?|CALL runtime\.memmove\S*)( |$)`)
)

// checkPinnedCopy checks that the racy assignment is made in whole words, all of them
// after the pin and before the unpin.
func checkPinnedCopy(t *testing.T, f *function) {
	t.Helper()
	assignment := positionOf(t, "../../../seqlock", "payload.go", "\tx = p.value")
	instructions := strings.Split(strings.TrimSpace(f.listing), "\n")
	pin, unpin := slices.IndexFunc(instructions, pinCall.MatchString), slices.IndexFunc(instructions, unpinCall.MatchString)
	accesses := 0
	for i, instruction := range instructions {
		if f.positions[i] != assignment || !indirect.MatchString(instruction) || copiesNothing.MatchString(instruction) {
			continue
		}
		accesses++
		if pin < 0 || i < pin || i > unpin {
			t.Fatalf("%q is not pinned, in:\n%s", instruction, f.listing)
		}
		if !wholeWords.MatchString(instruction) {
			t.Fatalf("%q may split a pointer, in:\n%s", instruction, f.listing)
		}
	}
	if accesses == 0 {
		t.Fatalf("no instruction of %s copies, in:\n%s", assignment, f.listing)
	}
}

func positionOf(t *testing.T, dir, file, line string) string {
	t.Helper()
	source, err := os.ReadFile(dir + "/" + file)
	if err != nil {
		t.Fatal(err)
	}
	i := slices.Index(strings.Split(string(source), "\n"), line)
	if i < 0 {
		t.Fatalf("%s has no line %q", file, line)
	}
	return fmt.Sprintf("%s:%d", file, i+1)
}
