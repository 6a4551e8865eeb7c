//go:build kernsync_model

package model

import (
	"fmt"
	"path"
	"runtime"
	"strings"
)

func (e *execution) trace(format string, args ...any) {
	if e.tracing {
		e.log = append(e.log, fmt.Sprintf("%4d T%d %-26s %s", e.steps, e.current.id, caller(), fmt.Sprintf(format, args...)))
	}
}

// caller returns the innermost line that is neither the checker's nor a leaf's.
func caller() string {
	var pcs [32]uintptr
	frames := runtime.CallersFrames(pcs[:runtime.Callers(2, pcs[:])])
	for {
		frame, more := frames.Next()
		dir, file := path.Base(path.Dir(frame.File)), path.Base(frame.File)
		inner := dir == "model" && !strings.HasSuffix(file, "_test.go") || strings.HasSuffix(file, "_model.go")
		if !inner || !more {
			return fmt.Sprintf("%s/%s:%d", dir, file, frame.Line)
		}
	}
}

func (o Order) loadName() string {
	if o == Relaxed {
		return "ReadOnce"
	}
	return "LoadAcquire"
}

func (o Order) storeName() string {
	if o == Relaxed {
		return "WriteOnce"
	}
	return "StoreRelease"
}

func (l *location) name() string { return fmt.Sprint("cell", l.index) }

func formatValue(v uint64) string {
	if v < 1<<16 {
		return fmt.Sprint(v)
	}
	return fmt.Sprintf("%#x", v)
}

// describe says which store a load saw.
func (l *location) describe(id uint16) string {
	s, origin := &l.stores[id], "initial"
	if id != 0 {
		origin = fmt.Sprint("from step ", s.step)
	}
	if s.position != len(l.order)-1 {
		origin += ", stale"
	}
	return fmt.Sprintf("%s (%s)", formatValue(s.value), origin)
}

func (l *location) overtaken(s *store) string {
	if s.position == len(l.order)-1 {
		return ""
	}
	return fmt.Sprintf(" (overwritten by step %d)", l.stores[l.order[s.position+1]].step)
}
