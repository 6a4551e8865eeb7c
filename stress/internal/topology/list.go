package topology

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// highestID is beyond any kernel's, and keeps a slip of the keyboard from exhausting memory.
const highestID = 1<<16 - 1

// ParseList reads a list such as 0-7,16, and returns it sorted.
func ParseList(text string) (ids []int, err error) {
	for span := range strings.SplitSeq(text, ",") {
		from, to, isRange := strings.Cut(span, "-")
		if !isRange {
			to = from
		}
		first, firstErr := strconv.ParseUint(from, 10, 32)
		last, lastErr := strconv.ParseUint(to, 10, 32)
		if firstErr != nil || lastErr != nil || first > last || last > highestID || len(ids) > highestID {
			return nil, errors.New("use a list of CPUs such as 0-7,16")
		}
		for id := first; id <= last; id++ {
			ids = append(ids, int(id))
		}
	}
	slices.Sort(ids)
	return slices.Compact(ids), nil
}

// FormatList is the inverse of ParseList.
func FormatList(ids []int) string {
	var spans []string
	for ids = slices.Sorted(slices.Values(ids)); len(ids) > 0; {
		n := 1
		for n < len(ids) && ids[n] == ids[0]+n {
			n++
		}
		span := fmt.Sprint(ids[0])
		if n > 1 {
			span += fmt.Sprint("-", ids[n-1])
		}
		spans, ids = append(spans, span), ids[n:]
	}
	return strings.Join(spans, ",")
}
