package torture

import (
	"context"
	"fmt"
	"runtime/pprof"
	"strings"
)

const labelKey = "scenario"

// goLabelled starts a goroutine whose label passes to all that it starts.
func goLabelled(name string, body func()) {
	go pprof.Do(context.Background(), pprof.Labels(labelKey, name), func(context.Context) { body() })
}

// labelledStacks returns the stacks of one scenario's goroutines, identical ones
// merged, without those that an earlier hang left behind.
func labelledStacks(name string) string {
	var profile strings.Builder
	if err := pprof.Lookup("goroutine").WriteTo(&profile, 1); err != nil {
		return "no stacks: " + err.Error()
	}
	_, all, _ := strings.Cut(profile.String(), "\n") // the first line is a total
	label := fmt.Sprintf("%q:%q", labelKey, name)
	var stacks []string
	for stack := range strings.SplitSeq(all, "\n\n") {
		if strings.Contains(stack, label) {
			stacks = append(stacks, stack)
		}
	}
	return strings.Join(stacks, "\n\n")
}
