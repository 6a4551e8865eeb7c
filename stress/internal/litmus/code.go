package litmus

import "slices"

type (
	statement  func(*thread)
	expression func(*thread) value
)

// An operand is an expression, with what it takes to assign to it or to pass it to READ_ONCE.
type operand struct {
	eval    expression
	local   *int       // its index, if it is a local variable
	address expression // if it is *address
}

func constantOperand(v value) operand { return operand{eval: func(*thread) value { return v }} }

// statements reads up to a closing brace.
func (p *parser) statements() statement {
	var all []statement
	for p.next.text != "}" {
		all = append(all, p.statement())
	}
	return sequence(all)
}

func sequence(all []statement) statement {
	all = slices.DeleteFunc(all, func(s statement) bool { return s == nil })
	if len(all) == 1 {
		return all[0]
	}
	return func(t *thread) {
		for _, s := range all {
			s(t)
		}
	}
}

func (p *parser) statement() statement {
	defer p.nest()()
	switch p.next.text {
	case "while", "for", "do", "goto", "switch", "return":
		p.fail("%v is not supported: a litmus test runs straight through", p.next)
	}
	switch {
	case p.accept(";"):
		return nil
	case p.accept("{"):
		block := p.statements()
		p.expect("}")
		return block
	case p.accept("if"):
		return p.ifStatement()
	case p.skipType():
		return p.declaration()
	}
	eval := p.expression().eval
	p.expect(";")
	return func(t *thread) { eval(t) }
}

func (p *parser) ifStatement() statement {
	p.expect("(")
	condition := p.expression().eval
	p.expect(")")
	then, otherwise := sequence([]statement{p.statement()}), sequence(nil)
	if p.accept("else") {
		otherwise = sequence([]statement{p.statement()})
	}
	return func(t *thread) {
		if condition(t) != 0 {
			then(t)
		} else {
			otherwise(t)
		}
	}
}

func (p *parser) declaration() statement {
	var initialisers []statement
	for more := true; more; more = p.accept(",") {
		for p.accept("*") {
		}
		i := p.declare(&p.program.locals, p.name())
		if p.accept("=") {
			eval := p.expression().eval
			initialisers = append(initialisers, func(t *thread) { t.locals[i] = eval(t) })
		}
	}
	p.expect(";")
	if initialisers == nil {
		return nil
	}
	return sequence(initialisers)
}

func (p *parser) expression() operand {
	defer p.nest()()
	left, operator := p.binary(0), p.next.text
	switch {
	case p.accept("="):
		return p.assignment(left, p.expression().eval)
	case p.accept("?"):
		then := p.expression().eval
		p.expect(":")
		otherwise := p.expression().eval
		return operand{eval: func(t *thread) value {
			if left.eval(t) != 0 {
				return then(t)
			}
			return otherwise(t)
		}}
	case len(operator) > 1 && operator[len(operator)-1] == '=' && operators[operator[:len(operator)-1]].apply != nil:
		p.take()
		return p.assignment(left, combine(operator[:len(operator)-1], left.eval, p.expression().eval))
	}
	return left
}

func (p *parser) assignment(to operand, from expression) operand {
	switch {
	case to.local != nil:
		i := *to.local
		return operand{eval: func(t *thread) value {
			t.locals[i] = from(t)
			return t.locals[i]
		}}
	case to.address == nil:
		p.fail("only a local variable or *pointer can be assigned to")
	}
	return operand{eval: func(t *thread) value {
		v := from(t)
		store(&t.at(to.address(t)).word, uint64(v))
		return v
	}}
}

func truth(b bool) value {
	if b {
		return 1
	}
	return 0
}

func divisor(v value) value {
	if v == 0 {
		panic(divisionByZero)
	}
	return v
}

var operators = map[string]struct {
	precedence int
	apply      func(a, b value) value
}{
	"||": {1, nil},
	"&&": {2, nil},
	"|":  {3, func(a, b value) value { return a | b }},
	"^":  {4, func(a, b value) value { return a ^ b }},
	"&":  {5, func(a, b value) value { return a & b }},
	"==": {6, func(a, b value) value { return truth(a == b) }},
	"!=": {6, func(a, b value) value { return truth(a != b) }},
	"<":  {7, func(a, b value) value { return truth(a < b) }},
	"<=": {7, func(a, b value) value { return truth(a <= b) }},
	">":  {7, func(a, b value) value { return truth(a > b) }},
	">=": {7, func(a, b value) value { return truth(a >= b) }},
	"<<": {8, func(a, b value) value { return a << uint64(b) }},
	">>": {8, func(a, b value) value { return a >> uint64(b) }},
	"+":  {9, func(a, b value) value { return a + b }},
	"-":  {9, func(a, b value) value { return a - b }},
	"*":  {10, func(a, b value) value { return a * b }},
	"/":  {10, func(a, b value) value { return a / divisor(b) }},
	"%":  {10, func(a, b value) value { return a % divisor(b) }},
}

func combine(operator string, a, b expression) expression {
	switch operator {
	case "||":
		return func(t *thread) value { return truth(a(t) != 0 || b(t) != 0) }
	case "&&":
		return func(t *thread) value { return truth(a(t) != 0 && b(t) != 0) }
	}
	apply := operators[operator].apply
	return func(t *thread) value { return apply(a(t), b(t)) }
}

// binary reads operators that bind more tightly than a precedence.
func (p *parser) binary(above int) operand {
	left := p.unary()
	for operators[p.next.text].precedence > above {
		operator := p.take().text
		left = operand{eval: combine(operator, left.eval, p.binary(operators[operator].precedence).eval)}
	}
	return left
}

func (p *parser) unary() operand {
	defer p.nest()()
	zero, one := constantOperand(0).eval, constantOperand(1).eval
	switch operator := p.next.text; {
	case p.accept("*"):
		address := p.unary().eval
		return operand{address: address, eval: func(t *thread) value { return value(load(&t.at(address(t)).word)) }}
	case p.accept("&"):
		address := p.unary().address
		if address == nil {
			p.fail("only a shared variable has an address, and its name is that already")
		}
		return operand{eval: address}
	case p.accept("-"), p.accept("+"):
		return operand{eval: combine(operator, zero, p.unary().eval)}
	case p.accept("!"):
		return operand{eval: combine("==", zero, p.unary().eval)}
	case p.accept("~"):
		return operand{eval: combine("^", constantOperand(-1).eval, p.unary().eval)}
	case p.accept("++"), p.accept("--"):
		o := p.unary()
		return p.assignment(o, combine(operator[:1], o.eval, one))
	}
	o := p.primary()
	if operator := p.next.text; p.accept("++") || p.accept("--") {
		stepped := p.assignment(o, combine(operator[:1], o.eval, one)).eval
		return operand{eval: combine("-", stepped, combine(operator[:1], zero, one))}
	}
	return o
}

func (p *parser) primary() operand {
	switch {
	case p.accept("("):
		if p.skipType() {
			p.expect(")")
			return operand{eval: p.unary().eval}
		}
		inner := p.expression()
		p.expect(")")
		return inner
	case p.next.isNumber():
		return constantOperand(p.number())
	case p.accept("NULL"), p.accept("false"):
		return constantOperand(0)
	case p.accept("true"):
		return constantOperand(1)
	case !p.next.isName():
		p.fail("expected an expression, found %v", p.next)
	}
	name := p.take()
	if p.accept("(") {
		return operand{eval: p.call(name)}
	}
	i := indexOf(p.program.locals, name.text)
	switch global := indexOf(p.test.variables, name.text); {
	case i >= 0:
	case p.next.text == "=" && !slices.Contains(p.params, name.text): // as in herd7, that declares it
		i = p.declare(&p.program.locals, name.text)
	case global >= 0:
		return constantOperand(addressOf(global))
	default:
		failAt(name.line, "%v is not declared", name)
	}
	return operand{local: &i, eval: func(t *thread) value { return t.locals[i] }}
}
