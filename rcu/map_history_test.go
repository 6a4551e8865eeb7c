package rcu_test

import (
	"cmp"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/anishathalye/porcupine"

	"github.com/kernsync/kernsync/internal/testing/testkit"
	"github.com/kernsync/kernsync/rcu"
)

const historyKeys = 3

// Keys are independent, so the state is that of one. A Clear is in the history of each.
var mapModel = porcupine.Model{
	Partition: func(history []porcupine.Operation) [][]porcupine.Operation {
		byKey := make([][]porcupine.Operation, historyKeys)
		for _, op := range history {
			for key := range byKey {
				if c := op.Input.(mapCall); c.key == key || c.method == "Clear" {
					byKey[key] = append(byKey[key], op)
				}
			}
		}
		return byKey
	},
	Init: func() any { return lookup{} },
	Step: func(state, input, output any) (bool, any) {
		result, after := input.(mapCall).specified(state.(lookup))
		return result == output.(lookup), after
	},
}

func TestMapIsLinearizable(t *testing.T) {
	const clients, calls = 3, 300
	for seed := range uint64(testkit.Scale(100)) {
		var m rcu.Map[int, int]
		var clock atomic.Int64
		var histories [clients][]porcupine.Operation
		workers := []func(){func() {
			for range 5 {
				swell(&m, 40)
				runtime.Gosched()
			}
		}}
		for client := range clients {
			workers = append(workers, func() {
				random := rand.New(rand.NewPCG(seed, uint64(client)))
				var seen [historyKeys]int // for comparisons that have a chance
				for i := range calls {
					key := random.IntN(historyKeys)
					c := mapCall{mapMethods[random.IntN(len(mapMethods))], key, 1 + client*calls + i, seen[key]}
					if random.IntN(50) == 0 {
						c.method = "Clear"
					}
					began := clock.Add(1)
					result := c.on(&m)
					op := porcupine.Operation{ClientId: client, Input: c, Call: began, Output: result, Return: clock.Add(1)}
					seen[key] = cmp.Or(result.value, c.value)
					if histories[client] = append(histories[client], op); i%64 == 0 {
						runtime.Gosched()
					}
				}
			})
		}
		testkit.Run(t, workers...)
		if verdict := porcupine.CheckOperationsTimeout(mapModel, slices.Concat(histories[:]...), time.Minute); verdict != porcupine.Ok {
			t.Fatalf("seed %d: the history is %s", seed, verdict)
		}
	}
}
