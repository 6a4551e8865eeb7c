package litmus

import (
	"slices"
	"strings"
)

// A proposition is about a final state, which it reads through a function.
type proposition struct {
	text  string
	holds func(read func(location) value) bool
}

// A question is a test's last line.
type question struct {
	quantifier string // exists, ~exists or forall
	proposition
}

var always = proposition{"true", func(func(location) value) bool { return true }}

func (p *parser) conditions() {
	t := p.test
	t.filter, t.question = always, question{"forall", always}
	for asked := false; p.next.text != ""; {
		switch {
		case p.accept(";"):
		case p.accept("locations"):
			for p.expect("["); !p.accept("]"); p.accept(";") {
				p.location()
			}
		case p.accept("filter"):
			shown := len(t.observed)
			t.filter = p.implication()
			t.observed = t.observed[:shown]
		case !asked && slices.Contains([]string{"exists", "forall", "~", "not"}, p.next.text):
			if t.question.quantifier = p.take().text; !slices.Contains([]string{"exists", "forall"}, t.question.quantifier) {
				p.expect("exists")
				t.question.quantifier = "~exists"
			}
			t.question.proposition, asked = p.implication(), true
		default:
			p.fail("expected another thread, locations, filter or one condition, found %v", p.next)
		}
	}
}

// location also adds it to those that a state shows.
func (p *parser) location() location {
	l := location{thread: shared}
	variables := p.test.variables
	if p.next.isNumber() {
		id := p.number()
		if id < 0 || id >= value(len(p.test.threads)) {
			p.fail("there is no thread P%d", id)
		}
		p.expect(":")
		l.thread, variables = int(id), p.test.threads[id].locals
	}
	bracketed, name := p.accept("["), p.next
	if l.index = indexOf(variables, p.name()); l.index < 0 {
		failAt(name.line, "there is no variable %v there", name)
	}
	if bracketed {
		p.expect("]")
	}
	if !slices.Contains(p.test.observed, l) {
		p.test.observed = append(p.test.observed, l)
	}
	return l
}

func (p *parser) implication() proposition {
	defer p.nest()()
	premise := p.joined(`\/`, func() proposition { return p.joined(`/\`, p.term) })
	if !p.accept("=>") {
		return premise
	}
	conclusion := p.implication()
	return proposition{premise.text + " => " + conclusion.text, func(read func(location) value) bool {
		return !premise.holds(read) || conclusion.holds(read)
	}}
}

// joined reads a conjunction or a disjunction.
func (p *parser) joined(operator string, part func() proposition) proposition {
	var parts []proposition
	var texts []string
	for more := true; more; more = p.accept(operator) {
		parts = append(parts, part())
		texts = append(texts, parts[len(parts)-1].text)
	}
	if len(parts) == 1 {
		return parts[0]
	}
	decisive := operator == `\/`
	return proposition{strings.Join(texts, " "+operator+" "), func(read func(location) value) bool {
		for _, part := range parts {
			if part.holds(read) == decisive {
				return decisive
			}
		}
		return !decisive
	}}
}

func negation(text string, of proposition) proposition {
	return proposition{text, func(read func(location) value) bool { return !of.holds(read) }}
}

func (p *parser) term() proposition {
	defer p.nest()()
	switch {
	case p.accept("~"), p.accept("not"):
		inner := p.term()
		return negation("not ("+unbracketed(inner.text)+")", inner)
	case p.accept("true"):
		return always
	case p.accept("false"):
		return negation("false", always)
	case p.accept("("):
		inner := p.implication()
		p.expect(")")
		return proposition{"(" + unbracketed(inner.text) + ")", inner.holds}
	}
	left, operator := p.location(), p.next.text
	if !p.accept("!=") && !p.accept("==") {
		p.expect("=")
	}
	rightText, right := p.comparand()
	return proposition{p.test.nameOf(left) + operator + rightText, func(read func(location) value) bool {
		return (read(left) == right(read)) == (operator != "!=")
	}}
}

// comparand reads a constant, or another thread's local variable.
func (p *parser) comparand() (text string, get func(read func(location) value) value) {
	if p.next.isNumber() && strings.HasPrefix(p.rest, ":") {
		l := p.location()
		return p.test.nameOf(l), func(read func(location) value) value { return read(l) }
	}
	v := p.constant()
	return p.test.format(v), func(func(location) value) value { return v }
}

// unbracketed drops one pair of brackets, if it encloses the whole text.
func unbracketed(text string) string {
	depth := 0
	for i, c := range text {
		if depth += int(truth(c == '(') - truth(c == ')')); depth == 0 {
			if i > 0 && i == len(text)-1 {
				return text[1:i]
			}
			break
		}
	}
	return text
}
