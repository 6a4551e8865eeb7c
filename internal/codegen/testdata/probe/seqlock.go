package main

import "github.com/kernsync/kernsync/seqlock"

func init() {
	keep(readBegin)
	keep(valueLoad)
	keep(valueLoadLength)
}

func readBegin(l *seqlock.Lock) seqlock.Seq     { return l.ReadBegin() }
func valueLoad(v *seqlock.Value[string]) string { return v.Load() }

// A word that is used only later, and only on one path, is the likeliest to be loaded late.
func valueLoadLength(v *seqlock.Value[string], wanted bool) int {
	if s := v.Load(); wanted {
		return len(s)
	}
	return 0
}
