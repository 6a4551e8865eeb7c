package litmus

import (
	"strings"
	"sync/atomic"

	"github.com/kernsync/kernsync/arch"
	"github.com/kernsync/kernsync/internal/park"
)

// A builtin is one of the kernel's calls.
type builtin struct {
	// params has a letter for each: l for a variable, written *x; p for a pointer to one; v for a value.
	params string
	// do gets the variable, if there is one, and the values in order.
	do func(t *thread, c *cell, a, b value) value
}

func (p *parser) call(name token) expression {
	b, known := builtins[name.text]
	if !known {
		failAt(name.line, "unknown call %v", name)
	}
	p.test.waits = p.test.waits || name.text == "heavy_mb" || strings.HasPrefix(name.text, "synchronize_")
	p.test.handsOnSRCU = p.test.handsOnSRCU || name.text == "srcu_down_read"

	var address expression
	var values []expression
	count := 0
	for ; !p.accept(")"); count++ {
		if count > 0 {
			p.expect(",")
		}
		switch argument := p.expression(); {
		case count >= len(b.params):
		case b.params[count] == 'v':
			values = append(values, argument.eval)
		case b.params[count] == 'p':
			address = argument.eval
		case argument.address == nil:
			failAt(name.line, "%s takes a shared variable, as in *x", name.text)
		default:
			address = argument.address
		}
	}
	if count != len(b.params) {
		failAt(name.line, "%s takes %d arguments, not %d", name.text, len(b.params), count)
	}
	return func(t *thread) value {
		var c *cell
		var v [2]value
		if address != nil {
			c = t.at(address(t))
		}
		for i, eval := range values {
			v[i] = eval(t)
		}
		return b.do(t, c, v[0], v[1])
	}
}

var builtins = func() map[string]builtin {
	all := map[string]builtin{}
	add := func(names, params string, do func(*thread, *cell, value, value) value) {
		for name := range strings.FieldsSeq(names) {
			all[name] = builtin{params, do}
		}
	}
	addAccesses(add)
	addFences(add)
	addUpdates(add)
	addLocks(add)
	return all
}()

type adder func(names, params string, do func(t *thread, c *cell, a, b value) value)

func addAccesses(add adder) {
	read := func(_ *thread, c *cell, _, _ value) value { return value(load(&c.word)) }
	write := func(_ *thread, c *cell, v, _ value) value { store(&c.word, uint64(v)); return 0 }
	acquire := func(_ *thread, c *cell, _, _ value) value { return value(atomic.LoadUint64(&c.word)) }
	release := func(_ *thread, c *cell, v, _ value) value { storeRelease(&c.word, uint64(v)); return 0 }
	add("READ_ONCE rcu_dereference", "l", read)
	add("WRITE_ONCE", "lv", write)
	add("atomic_read", "p", read)
	add("atomic_set", "pv", write)
	add("smp_load_acquire atomic_read_acquire", "p", acquire)
	add("smp_store_release atomic_set_release", "pv", release)
	add("rcu_assign_pointer", "lv", release)
	add("smp_store_mb", "lv", func(_ *thread, c *cell, v, _ value) value {
		store(&c.word, uint64(v))
		arch.SmpMb()
		return 0
	})
}

func addFences(add adder) {
	const full = `smp_mb smp_mb__before_atomic smp_mb__after_atomic smp_mb__after_spinlock smp_mb__after_unlock_lock
		smp_mb__after_srcu_read_unlock`
	for names, fence := range map[string]func(){
		full: arch.SmpMb, "smp_rmb": arch.SmpRmb, "smp_wmb": arch.SmpWmb, "barrier": arch.Barrier,
		"mb": arch.Mb, "rmb": arch.Rmb, "wmb": arch.Wmb, "light_mb": arch.LightMb, "heavy_mb": arch.HeavyMb,
	} {
		add(names, "", func(*thread, *cell, value, value) value { fence(); return 0 })
	}
}

// update changes the cell atomically, unless change declines, and returns its old and its new value.
func (c *cell) update(ordered bool, change func(old value) (new value, ok bool)) (old, new value) {
	if ordered {
		park.AfterUpdate() // a full fence, but for x86, whose locked instruction is one
	}
	for {
		old = value(atomic.LoadUint64(&c.word))
		new, ok := change(old)
		if !ok {
			return old, old
		}
		if atomic.CompareAndSwapUint64(&c.word, uint64(old), uint64(new)) {
			if ordered {
				park.AfterUpdate()
			}
			return old, new
		}
	}
}

// addUpdates leaves all but the fully ordered forms both acquire and release, as Go has none weaker.
func addUpdates(add adder) {
	for _, suffix := range []string{"", "_relaxed", "_acquire", "_release"} {
		ordered := suffix == ""
		add("xchg"+suffix+" atomic_xchg"+suffix, "pv", func(_ *thread, c *cell, v, _ value) value {
			old, _ := c.update(ordered, func(value) (value, bool) { return v, true })
			return old
		})
		add("cmpxchg"+suffix+" atomic_cmpxchg"+suffix, "pvv", func(_ *thread, c *cell, want, v value) value {
			old, _ := c.update(ordered, func(old value) (value, bool) { return v, old == want })
			return old
		})
		addArithmetic(add, suffix)
	}
	unless := func(c *cell, delta, barred value) value {
		old, _ := c.update(true, func(old value) (value, bool) { return old + delta, old != barred })
		return old
	}
	add("atomic_fetch_add_unless", "pvv", func(_ *thread, c *cell, v, barred value) value { return unless(c, v, barred) })
	add("atomic_add_unless", "pvv", func(_ *thread, c *cell, v, barred value) value { return truth(unless(c, v, barred) != barred) })
	add("atomic_inc_not_zero", "p", func(_ *thread, c *cell, _, _ value) value { return truth(unless(c, 1, 0) != 0) })
}

func addArithmetic(add adder, suffix string) {
	for name, op := range map[string]struct {
		params string
		apply  func(old, v value) value
	}{
		"add": {"vp", operators["+"].apply}, "sub": {"vp", operators["-"].apply}, "and": {"vp", operators["&"].apply},
		"or": {"vp", operators["|"].apply}, "xor": {"vp", operators["^"].apply},
		"andnot": {"vp", func(old, v value) value { return old &^ v }},
		"inc":    {"p", func(old, _ value) value { return old + 1 }},
		"dec":    {"p", func(old, _ value) value { return old - 1 }},
	} {
		form := func(name string, ordered bool, result func(old, new value) value) {
			add("atomic_"+name+suffix, op.params, func(_ *thread, c *cell, v, _ value) value {
				return result(c.update(ordered, func(old value) (value, bool) { return op.apply(old, v), true }))
			})
		}
		form("fetch_"+name, suffix == "", func(old, _ value) value { return old })
		form(name+"_return", suffix == "", func(_, new value) value { return new })
		form(name+"_and_test", suffix == "", func(_, new value) value { return truth(new == 0) })
		form(name+"_negative", suffix == "", func(_, new value) value { return truth(new < 0) })
		if suffix == "" {
			form(name, false, func(_, _ value) value { return 0 })
		}
	}
}

func addLocks(add adder) {
	void := func(do func(*thread, *cell)) func(*thread, *cell, value, value) value {
		return func(t *thread, c *cell, _, _ value) value { do(t, c); return 0 }
	}
	add("spin_lock", "p", void((*thread).lock))
	add("spin_unlock", "p", void((*thread).unlock))
	add("spin_trylock", "p", func(t *thread, c *cell, _, _ value) value { return truth(t.tryLock(c)) })
	add("spin_is_locked", "p", func(_ *thread, c *cell, _, _ value) value { return truth(c.lock.IsLocked()) })

	add("rcu_read_lock", "", void((*thread).enter))
	add("rcu_read_unlock", "", void((*thread).leave))
	add("synchronize_rcu synchronize_rcu_expedited", "", void((*thread).synchronize))
	add("srcu_read_lock", "p", void((*thread).enter))
	add("srcu_read_unlock", "pv", void((*thread).leave))
	add("srcu_down_read", "p", void((*thread).enterForAnyone))
	add("srcu_up_read", "pv", void((*thread).leaveForAnyone))
	add("synchronize_srcu synchronize_srcu_expedited", "p", void((*thread).synchronize))
}
