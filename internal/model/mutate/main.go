// Command mutate shows that every ordering in the library is needed. It weakens
// one call at a time and runs the model tests that reach it, one of which must
// fail. A call that survives, or that no test reaches, must be listed with its
// reason in survivors.txt.
//
// From the module's root:
//
//	go run ./internal/model/mutate [-v] [directory ...]
package main

import (
	_ "embed"
	"flag"
	"fmt"
	"log"
	"os"
	"runtime"
	"slices"
	"strings"
	"sync"
)

//go:embed survivors.txt
var survivorsFile string

func main() {
	log.SetFlags(0)
	verbose := flag.Bool("v", false, "name the test that catches each weakening")
	flag.Parse()
	problems, err := run(flag.Args(), *verbose)
	if err != nil {
		log.Fatal("mutate: ", err)
	}
	if len(problems) > 0 {
		log.Fatal(strings.Join(problems, "\n"))
	}
}

func run(dirs []string, verbose bool) (problems []string, err error) {
	packages, err := listPackages(dirs)
	if err != nil {
		return nil, err
	}
	scratch, err := os.MkdirTemp("", "mutate")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(scratch)

	var mutants []mutant
	for _, p := range packages {
		found, err := findMutants(p.dir)
		if err != nil {
			return nil, err
		}
		mutants = append(mutants, found...)
	}
	tests, err := surveyTests(packages, scratch)
	if err != nil {
		return nil, err
	}
	killers := make([]string, len(mutants))
	inParallel(len(mutants), func(i int) { killers[i] = kill(mutants[i], tests) })

	listed := parseSurvivors(survivorsFile)
	if len(dirs) > 0 { // the others were not tried, so they are not stale
		listed = slices.DeleteFunc(listed, func(name string) bool {
			return !slices.ContainsFunc(mutants, func(m mutant) bool { return m.name == name })
		})
	}
	caught := 0
	for i, m := range mutants {
		if killers[i] != "" {
			caught++
			if verbose {
				fmt.Printf("%s: caught by %s\n", m.name, killers[i])
			}
		}
	}
	fmt.Printf("%d orderings weakened, %d caught, %d listed as survivors\n", len(mutants), caught, len(listed))
	return judge(mutants, killers, listed), nil
}

// parseSurvivors returns the names in the list. Its indented lines are reasons.
func parseSurvivors(text string) (names []string) {
	for line := range strings.Lines(text) {
		if !strings.ContainsAny(line[:1], "# \t\n") {
			names = append(names, strings.TrimSpace(line))
		}
	}
	return names
}

// judge compares the survivors with the list, both ways.
func judge(mutants []mutant, killers, listed []string) (problems []string) {
	var survivors []string
	for i, m := range mutants {
		if killers[i] != "" {
			continue
		}
		survivors = append(survivors, m.name)
		if !slices.Contains(listed, m.name) {
			problems = append(problems, fmt.Sprintf("%s (line %d) survives: add a model test, or remove the ordering", m.name, m.line))
		}
	}
	for _, name := range listed {
		if !slices.Contains(survivors, name) {
			problems = append(problems, name+" is listed but does not survive: take it off the list")
		}
	}
	return problems
}

func inParallel(n int, do func(i int)) {
	var wg sync.WaitGroup
	cores := make(chan struct{}, runtime.NumCPU())
	for i := range n {
		cores <- struct{}{}
		wg.Go(func() {
			do(i)
			<-cores
		})
	}
	wg.Wait()
}
