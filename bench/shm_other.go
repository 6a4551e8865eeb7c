//go:build !linux

package main

func shmRows() []row { return nil }
