package main

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"path/filepath"
	"slices"
	"strings"
)

// A mutant is one call with one ordering taken away.
type mutant struct {
	name string // for the list of survivors, so free of line numbers
	file string // absolute
	line int
	half string // acquire or release; either removes a fence
}

func (m mutant) site() string { return fmt.Sprintf("%s:%d", filepath.ToSlash(m.file), m.line) }

// halves returns what can be taken from a call. A read-modify-write has no weaker
// form that the code should have used, so only the orderings that the comment
// above it claims are put to the test.
func halves(callee, comment string) (halves []string) {
	switch callee {
	case "LoadAcquire", "SmpMb", "SmpRmb", "SmpWmb", "Mb", "Rmb", "Wmb", "LightMb", "HeavyMb":
		return []string{"acquire"}
	case "StoreRelease":
		return []string{"release"}
	case "Swap", "CompareAndSwap", "Add":
		for _, claim := range []string{"Acquire", "Release"} {
			if strings.Contains(comment, claim+":") {
				halves = append(halves, strings.ToLower(claim))
			}
		}
	}
	return halves
}

// findMutants reads every source file of a package, whatever its build tags.
func findMutants(dir string) ([]mutant, error) {
	files, err := filepath.Glob(filepath.Join(dir, "*.go"))
	if err != nil {
		return nil, err
	}
	var mutants []mutant
	for _, file := range files {
		if strings.HasSuffix(file, "_test.go") {
			continue
		}
		found, err := mutantsIn(file)
		if err != nil {
			return nil, err
		}
		mutants = append(mutants, found...)
	}
	return mutants, nil
}

func mutantsIn(file string) (mutants []mutant, err error) {
	positions := token.NewFileSet()
	syntax, err := parser.ParseFile(positions, file, nil, parser.ParseComments)
	if err != nil {
		return nil, err
	}
	commentAbove := map[int]string{}
	for _, group := range syntax.Comments {
		commentAbove[positions.Position(group.End()).Line+1] = group.Text()
	}
	short := filepath.Base(filepath.Dir(file)) + "/" + filepath.Base(file)
	function, count := "", map[string]int{}
	for node := range ast.Preorder(syntax) {
		if decl, ok := node.(*ast.FuncDecl); ok {
			function = decl.Name.Name
		}
		call, ok := node.(*ast.CallExpr)
		if !ok {
			continue
		}
		selector, ok := call.Fun.(*ast.SelectorExpr)
		if !ok {
			continue
		}
		callee, line := selector.Sel.Name, positions.Position(call.Lparen).Line
		found := halves(callee, commentAbove[line])
		if len(found) > 0 && slices.ContainsFunc(mutants, func(m mutant) bool { return m.line == line }) {
			return nil, fmt.Errorf("%s:%d has two ordering calls: give each a line", short, line)
		}
		for _, half := range found {
			name := fmt.Sprintf("%s %s %s", short, function, callee)
			if len(found) > 1 {
				name += " " + half
			}
			if count[name]++; count[name] > 1 {
				name += fmt.Sprint(" #", count[name])
			}
			mutants = append(mutants, mutant{name, file, line, half})
		}
	}
	return mutants, nil
}
