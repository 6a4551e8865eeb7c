//go:build kernsync_model

package park

import (
	"maps"
	"strings"
	"testing"

	"github.com/kernsync/kernsync/internal/model"
)

func TestModelPoolLendsNewAndUsedNodes(t *testing.T) {
	var p Pool[model.Plain[int]] // outlives the executions, as the library's pools do
	uses := map[int]bool{}
	_, failure := model.Explore(model.Bounds{}, func() {
		use := func() {
			node := p.Get()
			node.Set(node.Get() + 1)
			p.Put(node)
		}
		model.Parallel(use, use)
		uses[p.Get().Get()] = true
	})
	if failure != nil {
		t.Fatal(failure.Message)
	}
	if want := map[int]bool{0: true, 1: true, 2: true}; !maps.Equal(uses, want) {
		t.Errorf("the last node had been used %v times, want %v", uses, want)
	}
}

func TestModelPoolExposesMisuse(t *testing.T) {
	type node = model.Plain[int]
	for name, test := range map[string]struct {
		afterPut func(*Pool[node], *node)
		want     string
	}{
		"use after Put": {func(_ *Pool[node], n *node) { n.Get() }, "data race"},
		"second Put":    {(*Pool[node]).Put, "put back twice"},
	} {
		_, failure := model.Explore(model.Bounds{}, func() {
			var p Pool[node]
			n := p.Get()
			model.Parallel(func() {
				p.Put(n)
				test.afterPut(&p, n)
			}, func() { p.Get() })
		})
		if failure == nil || !strings.Contains(failure.Message, test.want) {
			t.Errorf("%s: failure = %v, want %q", name, failure, test.want)
		}
	}
}
