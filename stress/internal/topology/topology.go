// Package topology says how the host's CPUs lie, plans which pairs of them are to meet, and binds threads.
package topology

import (
	"cmp"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"
)

// A CPU is one hardware thread. Its other fields are equal just for CPUs that share the thing.
type CPU struct{ ID, Package, Node, Cache, Core int }

// CPUs are in the order of their topology, so that those which share more lie closer.
type CPUs []CPU

// A Distance is how little two CPUs share.
type Distance int

const (
	SameCore Distance = iota
	SameCache
	SameNode
	SamePackage
	OtherPackage
)

func (d Distance) String() string {
	return [...]string{"one core", "one cache", "one node", "one package", "two packages"}[d]
}

// Between returns the distance between two CPUs.
func Between(a, b CPU) Distance {
	switch {
	case a.Package != b.Package:
		return OtherPackage
	case a.Node != b.Node:
		return SamePackage
	case a.Cache != b.Cache:
		return SameNode
	case a.Core != b.Core:
		return SameCache
	}
	return SameCore
}

// Read describes the given CPUs from Linux's files under root. A CPU of which they say nothing is taken
// for a core of its own, in a package with all other such.
func Read(root fs.FS, ids []int) (cpus CPUs) {
	for _, id := range ids {
		dir := fmt.Sprintf("sys/devices/system/cpu/cpu%d/", id)
		c := CPU{ID: id, Core: firstIn(root, dir+"topology/thread_siblings_list", id)}
		c.Package = firstIn(root, dir+"topology/physical_package_id", 0)
		if nodes, _ := fs.Glob(root, dir+"node[0-9]*"); len(nodes) > 0 {
			c.Node, _ = strconv.Atoi(strings.TrimPrefix(path.Base(nodes[0]), "node"))
		}
		caches, _ := fs.Glob(root, dir+"cache/index*")
		lastLevel := 0
		for _, cache := range caches {
			if level := firstIn(root, cache+"/level", 0); level > lastLevel {
				lastLevel, c.Cache = level, firstIn(root, cache+"/shared_cpu_list", 0)
			}
		}
		cpus = append(cpus, c)
	}
	slices.SortFunc(cpus, func(a, b CPU) int {
		return cmp.Or(a.Package-b.Package, a.Node-b.Node, a.Cache-b.Cache, a.Core-b.Core, a.ID-b.ID)
	})
	return cpus
}

// firstIn returns the first number of a file that holds a list.
func firstIn(root fs.FS, name string, otherwise int) int {
	text, _ := fs.ReadFile(root, name)
	if list, err := ParseList(strings.TrimSpace(string(text))); err == nil {
		return list[0]
	}
	return otherwise
}

// IDs returns their numbers, in the same order.
func (cpus CPUs) IDs() []int {
	ids := make([]int, len(cpus))
	for i, c := range cpus {
		ids[i] = c.ID
	}
	return ids
}

// Only returns those with the given numbers.
func (cpus CPUs) Only(ids []int) CPUs {
	return slices.DeleteFunc(slices.Clone(cpus), func(c CPU) bool { return !slices.Contains(ids, c.ID) })
}

// Groups returns how many groups they form, if those at most so far apart are one.
func (cpus CPUs) Groups(within Distance) (n int) {
	for i := range cpus {
		if i == 0 || Between(cpus[i-1], cpus[i]) > within {
			n++
		}
	}
	return n
}

func (cpus CPUs) String() string {
	return fmt.Sprintf("CPUs %s: packages %d, nodes %d, last-level caches %d, cores %d", FormatList(cpus.IDs()),
		cpus.Groups(SamePackage), cpus.Groups(SameNode), cpus.Groups(SameCache), cpus.Groups(SameCore))
}
