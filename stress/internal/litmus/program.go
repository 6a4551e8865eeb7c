package litmus

import (
	"fmt"
	"strings"

	"github.com/kernsync/kernsync/arch"
)

// An outcome packs the value of each load, in the order of the shape, into two bits.
type outcome uint8

// A program is a parsed shape.
type program struct {
	threads [][]op
	final   []op
	loads   []byte // the variable of each
	telling outcome
}

type op struct {
	barrier  func()
	isLoad   bool
	variable int
	value    uint32 // for a store
	shift    int    // for a load: where its value goes in the outcome
}

var barriers = map[string]func(){
	"mb": arch.SmpMb, "rmb": arch.SmpRmb, "wmb": arch.SmpWmb, "light": arch.LightMb, "heavy": arch.HeavyMb,
}

func parse(shape string) *program {
	p := new(program)
	threads, final, _ := strings.Cut(shape, "->")
	for thread := range strings.SplitSeq(threads, "/") {
		p.threads = append(p.threads, p.parseOps(thread))
	}
	p.final = p.parseOps(final)
	return p
}

func (p *program) parseOps(text string) (ops []op) {
	for word := range strings.FieldsSeq(text) {
		o := op{barrier: barriers[word]}
		if o.barrier == nil {
			o.variable, o.value, o.isLoad = int(word[0]-'x'), uint32(word[len(word)-1]-'0'), word[1] == '?'
		}
		if o.isLoad {
			o.shift = 2 * len(p.loads)
			p.telling |= outcome(o.value) << o.shift
			p.loads = append(p.loads, word[0])
		}
		ops = append(ops, o)
	}
	return ops
}

// describe writes an outcome as the shape's loads are written.
func (p *program) describe(o outcome) string {
	var words []string
	for i, variable := range p.loads {
		words = append(words, fmt.Sprintf("%c?%d", variable, o>>(2*i)&3))
	}
	return strings.Join(words, " ")
}

// memory is one round's x and y, each on cache lines of its own.
type memory [2]struct {
	word uint32
	_    [124]byte
}

func (m *memory) execute(ops []op) (seen outcome) {
	for i := range ops {
		switch o := &ops[i]; {
		case o.barrier != nil:
			o.barrier()
		case o.isLoad:
			seen |= outcome(load(&m[o.variable].word)) << o.shift
		default:
			store(&m[o.variable].word, o.value)
		}
	}
	return seen
}
