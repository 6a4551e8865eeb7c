package scenario

import (
	"github.com/kernsync/kernsync/stress/internal/torture"
	"github.com/kernsync/kernsync/ticket"
)

var ticketScenarios = []torture.Scenario{{
	Name:   "ticket/exclusion",
	Checks: "a Mutex has one holder at a time",
	Setup:  exclusion(zero[ticket.Mutex]),
}, {
	Name:   "ticket/order",
	Checks: "a Mutex's first waiter is never overtaken",
	Setup:  fifoOrder(zero[ticket.Mutex]),
}}
