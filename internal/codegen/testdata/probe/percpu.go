package main

import "github.com/kernsync/kernsync/percpu"

func init() { keep(counterAdd) }

func counterAdd(c *percpu.Counter) { c.Add(1) }
