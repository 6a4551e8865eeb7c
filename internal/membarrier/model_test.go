//go:build kernsync_model

package membarrier

import (
	"testing"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/model"
)

// lightMb and heavyMb are arch/asymmetric.go's, which this build leaves out.

func lightMb() {
	if state() != On {
		arch.SmpMb()
	}
}

func heavyMb() {
	arch.SmpMb()
	InterruptAll()
}

// fickleKernel may refuse any call.
func fickleKernel(command uintptr) (uintptr, bool) {
	if model.Either() {
		return 0, false
	}
	if command == cmdPrivateExpedited {
		model.Interrupt()
	}
	return bothCommands, true
}

// storeBuffering returns two threads, of which one must see the other's store.
func storeBuffering(first, second func()) []func() {
	var flags [2]arch.Uint32
	missed := 0
	side := func(me int, fence func()) func() {
		return func() {
			flags[me].WriteOnce(1)
			fence()
			if flags[1-me].ReadOnce() == 0 {
				missed++
			}
			model.Assert(missed < 2, "each side missed the other's store")
		}
	}
	return []func(){side(0, first), side(1, second)}
}

// messagePassing returns a writer, and a reader that must see its stores in order.
func messagePassing(first, second func()) []func() {
	var data, ready arch.Uint32
	return []func(){func() {
		data.WriteOnce(1)
		first()
		ready.WriteOnce(1)
	}, func() {
		if ready.ReadOnce() == 1 {
			second()
			model.Assert(data.ReadOnce() == 1, "the flag came before the data")
		}
	}}
}

// The pair is a full barrier while a third thread changes the mode under it.
func TestModelChangeOfMode(t *testing.T) {
	for _, change := range []struct {
		name  string
		from  uint32
		cause func()
	}{
		{"registration", unasked, Start},
		{"withdrawal", On, heavyMb},
	} {
		for _, shape := range []struct {
			name          string
			threads       func(first, second func()) []func()
			first, second func()
		}{
			{"SB", storeBuffering, lightMb, heavyMb},
			{"MP-light-heavy", messagePassing, lightMb, heavyMb},
			{"MP-heavy-light", messagePassing, heavyMb, lightMb},
		} {
			t.Run(change.name+"/"+shape.name, func(t *testing.T) {
				simulate(t, change.from)
				model.Check(t, model.Bounds{Weak: 2}, func() {
					model.Parallel(append(shape.threads(shape.first, shape.second), change.cause)...)
				})
			})
		}
	}
}

// Whatever the kernel answers, the mode settles, and both outcomes occur.
func TestModelModeSettles(t *testing.T) {
	simulate(t, unasked)
	ends := map[uint32]bool{}
	_, failure := model.Explore(model.Bounds{}, func() {
		use := func() { Await(); heavyMb() }
		model.Parallel(use, use)
		ends[state()] = true
	})
	if failure != nil {
		t.Fatal(failure.Message)
	}
	if len(ends) != 2 || !ends[On] || !ends[off] {
		t.Errorf("ended in the states %v, want %d and %d", ends, On, off)
	}
}

// simulate makes each execution begin in the given state.
func simulate(t *testing.T, from uint32) {
	restart(t, fickleKernel)
	State.Word, simulated = from, true
	t.Cleanup(func() { simulated = false })
}
