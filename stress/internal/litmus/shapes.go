package litmus

import (
	"embed"
	"fmt"
	"regexp"
	"runtime"
	"strings"
	"sync"
)

// The built-in tests are files like any other, but their comments say two more things. A shape is the
// threads, divided by "/", and then any final values after "->": x1 stores 1 to x, x?0 loads x, and the other
// words are barriers. Its loads are in the order of the condition's terms, and show the telling outcome.
// The second line lists the architectures that permit that outcome.
//
//go:embed shapes
var shapeFiles embed.FS

const shapeNames = "SB SB-mb SB-light-heavy MP MP-fences LB LB-mb R R-mb S " +
	"S-fences 2+2W 2+2W-mb CoRR CoRR-rmb WRC WRC-fences IRIW IRIW-mb"

var shapeComment = regexp.MustCompile(`Shape: (.*?)\s+\* Allowed on: (.*)`)

// Shapes returns the built-in tests.
var Shapes = sync.OnceValue(func() (tests []*Test) {
	for name := range strings.FieldsSeq(shapeNames) {
		source, _ := shapeFiles.ReadFile("shapes/" + name + ".litmus")
		t, err := Parse(name, string(source))
		if err != nil {
			panic(err)
		}
		comment := shapeComment.FindStringSubmatch(string(source))
		t.shape, t.Forbidden = comment[1], !strings.Contains(comment[2], runtime.GOARCH)
		tests = append(tests, t)
	}
	return tests
})

// inShapeTerms writes a state as the shape's loads are written.
func (t *Test) inShapeTerms(values []value) string {
	var words []string
	for word := range strings.FieldsSeq(t.shape) {
		if variable, _, isLoad := strings.Cut(word, "?"); isLoad {
			words = append(words, fmt.Sprintf("%s?%d", variable, values[len(words)]))
		}
	}
	return strings.Join(words, " ")
}

func (t *Test) tellingOutcome() string {
	return strings.Join(regexp.MustCompile(`\w\?\d`).FindAllString(t.shape, -1), " ")
}
