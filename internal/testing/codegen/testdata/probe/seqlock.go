package main

import "github.com/kernsync/kernsync/seqlock"

func init() {
	keep(readBegin)
	keep(valueLoad)
	keep(valueLoadSecond)
	keep(latchLoad)
	keep(copyString)
	keep(copyRow)
	keep(copyTable)
}

type pair struct{ first, second int }

func readBegin(l *seqlock.Lock) seqlock.Seq { return l.ReadBegin() }
func valueLoad(v *seqlock.Value[pair]) pair { return v.Load() }
func latchLoad(l *seqlock.Latch[pair]) pair { return l.Load() }

// A word that is used only later, and only on one path, is the likeliest to be loaded late.
func valueLoadSecond(v *seqlock.Value[pair], wanted bool) int {
	if p := v.Load(); wanted {
		return p.second
	}
	return 0
}

// One type with pointers for each way to copy: in general registers, in vector registers, and in bulk.
func copyString(v *seqlock.Value[string])    { v.Store(v.Load()) }
func copyRow(v *seqlock.Value[[8]string])    { v.Store(v.Load()) }
func copyTable(v *seqlock.Value[[512]*byte]) { v.Store(v.Load()) }
