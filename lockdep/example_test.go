package lockdep_test

import (
	"fmt"
	"sync/atomic"

	"github.com/kernsync/kernsync/lockdep"
	"github.com/kernsync/kernsync/spinlock"
)

// To have a report fail a test, pass it to t.Error; to have it fail any test of a package, count the reports
// in TestMain, and exit with 1 if there were any.
func ExampleOnReport() {
	var failed atomic.Bool // in a test: lockdep.OnReport(func(r lockdep.Report) { t.Error(r) })
	lockdep.OnReport(func(lockdep.Report) { failed.Store(true) })
	defer lockdep.OnReport(nil)

	var a, b spinlock.Mutex
	both := func(first, second *spinlock.Mutex) {
		first.Lock()
		defer first.Unlock()
		second.Lock()
		defer second.Unlock()
	}
	both(&a, &b)
	both(&b, &a) // no deadlock here, but there could be in two goroutines

	fmt.Println("fails just when built with the tag:", failed.Load() == lockdep.Enabled)
	// Output: fails just when built with the tag: true
}

func ExampleNest() {
	lockdep.OnReport(func(r lockdep.Report) { fmt.Println(r) }) // without Nest, there would be one
	defer lockdep.OnReport(nil)

	type account struct {
		spinlock.Mutex
		balance int
	}
	var accounts [2]account
	for i := range accounts {
		lockdep.SetClass(&accounts[i], "account")
	}
	transfer := func(from, to, amount int) {
		first, second := &accounts[min(from, to)], &accounts[max(from, to)]
		first.Lock()
		defer first.Unlock()
		lockdep.Nest(second) // always the lower number first
		second.Lock()
		defer second.Unlock()

		lockdep.AssertHeld(&accounts[from])
		accounts[from].balance -= amount
		accounts[to].balance += amount
	}
	transfer(0, 1, 5)
	transfer(1, 0, 2)
	fmt.Println(accounts[0].balance, accounts[1].balance)
	// Output: -3 3
}
