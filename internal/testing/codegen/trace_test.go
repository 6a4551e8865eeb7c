package codegen

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/kernsync/kernsync/"

// A rule turns the instructions that it matches into an event, which may quote
// a group of the pattern. It is matched against "file.go OP operands".
type rule struct {
	pattern *regexp.Regexp
	event   string
}

func on(pattern, event string) rule { return rule{regexp.MustCompile(pattern), event} }

// The first rule to match wins, and an instruction that matches none is ignored.
var commonRules = []rule{
	on(` (RET|\?)$`, ""),
	on(`^\S+\.s (.*)`, "$1"),
	on(` CALL runtime\.gcWriteBarrier`, "write-barrier"),
	on(` CALL runtime\.(morestack|panic)`, ""),
	on(` CALL .*\.(\w+?)\.abi0\(SB\)`, "call:$1"),
	on(` CALL .*\.(\w+)(\[\S+\])?\(SB\)`, "call:$1"),
	on(` CALL `, "call:unknown"),
}

var archRules = map[string][]rule{
	"amd64": {
		on(` (LOCK|XCHG)`, "locked"),
		on(`arch\.unwritten`, "barrier"),
		on(` MOV[LQ] \w+\(SP\), \w+$`, ""), // a register comes back from the stack
		on(`^(cell_atomic|asymmetric)\.go MOV[LQ] \S+\), \w+$`, "acquire"),
		// An acquire is a plain MOV, and Go 1.27 credits some to the caller's line. These are the
		// loads of a Pointer, a Reader's state, a Domain's index, a sequence count and a lock's words.
		on(`^(pointer\.go MOVQ 0|reader\.go MOVQ 0x80|domain\.go MOVL \w+)\(AX\), \w+$`, "acquire"),
		on(`^((value|count|lock|seqlock|latch)\.go MOVQ 0|rwmutex\.go MOVQ (0|0x18)|mutex\.go MOVL (0|0x4))\([A-C]X\), \w+$`, "acquire"),
		on(`^store_inline\.go MOV[LQ] \S+, \S+\((SB|[A-D]X|[SD]I)\)$`, "release"),
		on(`^latch\.go MOVQ 0x\w+\(\w+\)\(\w+\*1\), \w+$`, "copy"),
		on(` MOVQ \S+, 0\(\w+\)\(\w+\*8\)$`, "slot-store"),
		on(` MOVQ 0\(\w+\)\(\w+\*8\), \w+$`, "slot-load"),
		on(`^arch\.go MOVQ \S+, 0\([A-D]X\)$`, "store"),
		on(`^arch\.go MOVQ 0\([A-D]X\), \w+$`, "load"),
		on(`^(payload|value)\.go MOVQ 0x\w+\(([A-D]X|[SD]I|R\d+)\), \w+$`, "copy"),
	},
	"arm64": {
		on(` LDARW? `, "acquire"),
		on(` STLRW? `, "release"),
		on(` MOVD \w+, \(R\d+\)\(R\d+<<3\)$`, "slot-store"),
		on(` MOVD \(R\d+\)\(R\d+<<3\), \w+$`, "slot-load"),
		on(`^arch\.go MOVD \w+, \(R\d+\)$`, "store"),
		on(`^arch\.go MOVD \(R\d+\), \w+$`, "load"),
		on(`^(payload|value|latch)\.go (MOVD|LDP) \d+\(R\d\), `, "copy"),
	},
}

// A function is one symbol's disassembly, and the events in it in address order.
type function struct {
	listing   string
	positions []string // "file.go:line", for each line of the listing
	events    []string
}

// disassemble builds the probe and returns its functions and the library's, by
// names such as "main.put" and "amd64.SmpMb".
func disassemble(t *testing.T, goarch, tags string, buildFlags ...string) map[string]*function {
	const probe = "./testdata/probe"
	dependOnSources(t, goarch, probe)
	binary := filepath.Join(t.TempDir(), "probe")
	output(t, goCommand(t, goarch, slices.Concat([]string{"build", "-tags", tags, "-ldflags=-w", "-o", binary}, buildFlags, []string{probe})...))

	functions := make(map[string]*function)
	var current *function
	for line := range strings.Lines(output(t, goCommand(t, goarch, "tool", "objdump", "-s", `^main\.|kernsync`, binary))) {
		fields := strings.Fields(line)
		if len(fields) > 1 && fields[0] == "TEXT" {
			name := strings.TrimSuffix(strings.TrimSuffix(fields[1], "(SB)"), ".abi0")
			current = new(function)
			functions[name[strings.LastIndex(name, "/")+1:]] = current
		} else if len(fields) > 3 { // position, address, encoding, instruction
			file, _, _ := strings.Cut(fields[0], ":")
			instruction := file + " " + strings.Join(fields[3:], " ")
			current.listing += instruction + "\n"
			current.positions = append(current.positions, fields[0])
			if event := eventOf(goarch, instruction); event != "" {
				current.events = append(current.events, event)
			}
		}
	}
	return functions
}

// compileWith is the build flag that passes flags to the compiler for this module alone,
// which spares rebuilding the standard library.
func compileWith(flags string) string { return "-gcflags=" + module + "...=" + flags }

func eventOf(goarch, instruction string) string {
	for _, rules := range [][]rule{commonRules, archRules[goarch]} {
		for _, r := range rules {
			if match := r.pattern.FindStringSubmatchIndex(instruction); match != nil {
				return string(r.pattern.ExpandString(nil, r.event, instruction, match))
			}
		}
	}
	return ""
}

func find(t *testing.T, functions map[string]*function, name string) *function {
	t.Helper()
	f := functions[name]
	if f == nil {
		t.Fatalf("%s is not in the probe", name)
	}
	return f
}
