package litmus

import (
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"
)

// A token is a name, a number or an operator. Its text is empty at the end of the file.
type token struct {
	text string
	line int
}

func (t token) isName() bool   { return t.text != "" && isWordByte(t.text[0]) && !t.isNumber() }
func (t token) isNumber() bool { return t.text != "" && '0' <= t.text[0] && t.text[0] <= '9' }

func (t token) String() string {
	if t.text == "" {
		return "the end of the file"
	}
	return fmt.Sprintf("%.40q", t.text)
}

func isWordByte(c byte) bool {
	return c == '_' || '0' <= c && c <= '9' || 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z'
}

func isSpace(c byte) bool { return c == ' ' || '\t' <= c && c <= '\r' }

// A syntaxError is raised by a panic, which Parse turns into its error.
type syntaxError struct {
	line  int
	cause string
}

func failAt(line int, format string, args ...any) {
	panic(syntaxError{line, fmt.Sprintf(format, args...)})
}

type lexer struct {
	rest     string
	line     int
	previous token
	inCode   bool // between a thread's braces, where "(*" may also be C
	comments []string
}

func (l *lexer) advance(n int) (passed string) {
	passed, l.rest = l.rest[:n], l.rest[n:]
	l.line += strings.Count(passed, "\n")
	return passed
}

func (l *lexer) restOfLine() string {
	line, _, _ := strings.Cut(l.rest, "\n")
	return l.advance(len(line))
}

// skipBlanks passes over space and comments.
func (l *lexer) skipBlanks() {
	for l.rest != "" {
		switch {
		case isSpace(l.rest[0]):
			l.advance(1)
		case strings.HasPrefix(l.rest, "//"):
			l.comments = append(l.comments, l.restOfLine())
		case strings.HasPrefix(l.rest, "/*"):
			l.skipComment("*/")
		case strings.HasPrefix(l.rest, "(*") && l.opensComment():
			l.skipComment("*)")
		default:
			return
		}
	}
}

var dereference = regexp.MustCompile(`^\([*\s]+(\w+\s*\)|\()`)

// opensComment tells a comment from READ_ONCE(*x), (*x) = 1 and r = (*x + 1).
func (l *lexer) opensComment() bool {
	switch {
	case !l.inCode:
		return true
	case l.previous.isName() && l.previous.text != "else":
		after := strings.TrimLeft(l.rest[1:], "*") // as in: int r0 (* the flag *);
		before, _, closed := strings.Cut(after[:min(len(after), 1000)], "*)")
		return closed && before != "" && isSpace(before[0]) && !strings.ContainsAny(before, "(),;")
	case dereference.MatchString(l.rest):
		return false
	}
	after := strings.TrimLeft(l.rest[1:], "*")
	return after == "" || isSpace(after[0]) || strings.Contains(";{}", l.previous.text)
}

// skipComment lets "(*" nest, but not where it may be the C that a comment quotes.
func (l *lexer) skipComment(closer string) {
	for i, depth := 2, 1; i < len(l.rest); i++ {
		switch rest := l.rest[i:]; {
		case closer == "*)" && len(rest) > 2 && rest[:2] == "(*" && isSpace(rest[2]):
			depth++
		case strings.HasPrefix(rest, closer):
			if depth--; depth == 0 {
				l.comments = append(l.comments, l.advance(i+2))
				return
			}
		}
	}
	failAt(l.line, "this comment never ends")
}

var longOperators = strings.Fields(`<<= >>= /\ \/ => == != <= >= << >> && || ++ -- += -= *= /= %= &= |= ^= ->`)

func (l *lexer) scan() token {
	l.skipBlanks()
	n := 0
	for n < len(l.rest) && isWordByte(l.rest[n]) {
		n++
	}
	for _, operator := range longOperators {
		if n == 0 && strings.HasPrefix(l.rest, operator) {
			n = len(operator)
		}
	}
	if n == 0 {
		_, n = utf8.DecodeRuneInString(l.rest)
	}
	l.previous = token{l.advance(n), l.line}
	return l.previous
}
