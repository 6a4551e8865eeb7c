package litmus

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

type parser struct {
	lexer
	next  token
	depth int
	test  *Test

	early   map[int][]variable // locals that the initial state names, by thread
	program *program           // the thread being parsed
	params  []string
}

// Parse returns errors that begin with the file's name and a line.
func Parse(file, source string) (t *Test, err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case syntaxError:
			t, err = nil, fmt.Errorf("%s:%d: %s", file, cause.line, cause.cause)
		default:
			panic(cause)
		}
	}()
	if len(source) > maxFileSize {
		failAt(1, "the file is longer than %d KiB", maxFileSize>>10)
	}
	p := &parser{lexer: lexer{rest: strings.TrimPrefix(source, "\ufeff"), line: 1}, test: new(Test), early: map[int][]variable{}}
	p.header()
	p.initialState()
	for len(p.test.threads) == 0 || threadName.MatchString(p.next.text) {
		p.thread()
	}
	for id := range p.early {
		if id >= len(p.test.threads) {
			p.fail("the initial state names a thread that the test does not have")
		}
	}
	p.conditions()
	p.test.Forbidden = saysNever(strings.Join(p.comments, "\n"))
	return p.test, nil
}

var (
	threadName = regexp.MustCompile(`^P\d+$`)
	neverLine  = regexp.MustCompile(`Result:\s*Never\b`)
	undefined  = regexp.MustCompile(`(?i)Result:.*(data.?race|flag)|\bFlag\s+data-race`)
)

// saysNever is false for a test with a data race, of which the model promises nothing.
func saysNever(comments string) bool {
	return neverLine.MatchString(comments) && !undefined.MatchString(comments)
}

func (p *parser) fail(format string, args ...any) { failAt(p.next.line, format, args...) }

func (p *parser) take() token {
	taken := p.next
	p.next = p.scan()
	return taken
}

func (p *parser) accept(text string) bool {
	found := p.next.text == text
	if found {
		p.take()
	}
	return found
}

func (p *parser) expect(text string) {
	if !p.accept(text) {
		p.fail("expected %q, found %v", text, p.next)
	}
}

func (p *parser) name() string {
	if !p.next.isName() {
		p.fail("expected a name, found %v", p.next)
	}
	return p.take().text
}

func (p *parser) number() value {
	n, err := strconv.ParseUint(strings.TrimRight(p.next.text, "uUlL"), 0, 64)
	if err != nil {
		p.fail("expected a number of up to 64 bits, found %v", p.next)
	}
	p.take()
	return value(n)
}

// nest goes a level deeper, and returns the way back.
func (p *parser) nest() (unnest func()) {
	if p.depth++; p.depth > maxNesting {
		p.fail("nested more than %d deep", maxNesting)
	}
	return func() { p.depth-- }
}

// header reads "C name", and passes over the description and the Key=value lines that may follow.
func (p *parser) header() {
	switch p.next = p.scan(); {
	case p.next.text == "C":
	case slices.Contains(strings.Fields("AARCH64 ARM X86 X86_64 PPC RISCV MIPS LISA BPF OPENCL"), strings.ToUpper(p.next.text)):
		p.fail("this test is in the %s dialect, and only C is supported", p.next.text)
	default:
		p.fail(`expected "C" and the test's name, found %v`, p.next)
	}
	line, _, _ := strings.Cut(p.rest, "\n")
	words := strings.Fields(line)
	if len(words) == 0 || words[0][0] == '{' {
		p.fail("the test has no name")
	}
	p.test.Name = words[0]
	p.advance(strings.Index(line, words[0]) + len(words[0]))
	for p.skipBlanks(); p.rest != "" && p.rest[0] != '{'; p.skipBlanks() {
		if line := p.restOfLine(); strings.Contains(line, "(") && threadName.MatchString(strings.TrimSpace(line[:strings.Index(line, "(")])) {
			failAt(p.line, "expected the initial state, such as {}, before the first thread")
		}
	}
	p.take()
}

func (p *parser) initialState() {
	for p.expect("{"); !p.accept("}"); {
		if p.accept(";") || p.accept(",") {
			continue
		}
		p.skipType()
		if p.next.isNumber() {
			p.initialLocal()
			continue
		}
		bracketed := p.accept("[")
		i := p.declareShared(p.name())
		if bracketed {
			p.expect("]")
		}
		if p.accept("=") {
			initial := p.constant() // may declare another, and so move the slice
			p.test.variables[i].initial = initial
		}
	}
}

func (p *parser) initialLocal() {
	id := p.number()
	if id < 0 || id >= maxThreads {
		p.fail("a test may have %d threads", maxThreads)
	}
	p.expect(":")
	local := variable{name: p.name()}
	if p.accept("=") {
		local.initial = p.constant()
	}
	p.early[int(id)] = append(p.early[int(id)], local)
}

// constant reads a number or a variable's address.
func (p *parser) constant() value {
	defer p.nest()()
	switch {
	case p.accept("-"):
		return -p.constant()
	case p.accept("&"), p.accept("ATOMIC_INIT"):
		return p.constant()
	case p.accept("NULL"):
		return 0
	case p.accept("("):
		if p.skipType() {
			p.expect(")")
			return p.constant()
		}
		v := p.constant()
		p.expect(")")
		return v
	case p.next.isName():
		return addressOf(p.declareShared(p.name()))
	}
	return p.number()
}

func indexOf(variables []variable, name string) int {
	return slices.IndexFunc(variables, func(v variable) bool { return v.name == name })
}

func (p *parser) declare(variables *[]variable, name string) int {
	if i := indexOf(*variables, name); i >= 0 {
		return i
	}
	if len(*variables) == maxVariables {
		p.fail("more than %d variables", maxVariables)
	}
	*variables = append(*variables, variable{name: name})
	return len(*variables) - 1
}

func (p *parser) declareShared(name string) int { return p.declare(&p.test.variables, name) }

var typeWord = regexp.MustCompile(`^(void|char|short|int|long|signed|unsigned|bool|const|volatile|struct|__rcu|[us](8|16|32|64)|\w+_t)$`)

// skipType reports whether there was one. Types mean nothing here: every value has 64 bits.
func (p *parser) skipType() (found bool) {
	for typeWord.MatchString(p.next.text) || found && p.next.text == "*" {
		if found = true; p.take().text == "struct" {
			p.name()
		}
	}
	return found
}

func (p *parser) thread() {
	id := len(p.test.threads)
	if id == maxThreads {
		p.fail("a test may have %d threads", maxThreads)
	}
	p.expect(fmt.Sprint("P", id))
	p.program, p.params = new(program), nil
	for _, local := range p.early[id] {
		i := p.declare(&p.program.locals, local.name)
		p.program.locals[i].initial = local.initial
	}
	for p.expect("("); !p.accept(")"); p.accept(",") {
		if p.skipType() && p.next.text == ")" { // void
			continue
		}
		p.params = append(p.params, p.name())
		p.declareShared(p.params[len(p.params)-1])
	}
	p.inCode = true
	p.expect("{")
	p.program.body = p.statements()
	p.inCode = false
	p.expect("}")
	p.test.threads = append(p.test.threads, p.program)
}
