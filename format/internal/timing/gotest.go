package timing

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/robsched/robsched/format/internal/number"
	"github.com/robsched/robsched/format/internal/table"
	"github.com/robsched/robsched/format/internal/text"
)

// event is one line of go test -json.
type event struct {
	Action, Package, Test string
	Elapsed               json.Number
}

// IsGoTest reports whether the first line that begins with "{" is an event of go test -json.
// What the go command wrote to standard error may stand above it.
func IsGoTest(src string) bool {
	const longest = 64 << 10
	for line := range strings.Lines(src[:min(len(src), longest)]) {
		if line = text.Trim(line); strings.HasPrefix(line, "{") {
			var e event
			return strings.Contains(line, `"Action"`) && json.Unmarshal([]byte(line), &e) == nil &&
				(e.Package != "" || e.Test != "" || strings.HasPrefix(e.Action, "build-") || e.Action == "start")
		}
	}
	return false
}

// ReadGoTest reads the output of go test -json, with one job for each top-level test.
func ReadGoTest(src string) (*Log, error) {
	r, n, other := goTestReader{running: map[string]number.Decimal{}}, 0, 0
	for line := range strings.Lines(src) {
		n++
		if line = text.Trim(line); !strings.HasPrefix(line, "{") {
			other += min(len(line), 1)
			continue
		}
		var e event
		if err := json.Unmarshal([]byte(line), &e); err != nil {
			return nil, fmt.Errorf("line %d: the event is damaged or cut off: %s", n, text.Quote(err.Error()))
		}
		if err := r.take(e); err != nil {
			return nil, fmt.Errorf("line %d: %w", n, err)
		}
	}
	r.Untimed += len(r.running)
	r.remark(other, "lines that are not JSON were passed over (%d)")
	r.remark(r.parallel, "go test does not count parallel subtests in a test's time; such a test was given that of its longest subtest (%d)")
	return &r.Log, nil
}

type goTestReader struct {
	Log
	// running holds the longest subtest so far of each test that has not ended.
	running  map[string]number.Decimal
	parallel int
}

func (r *goTestReader) take(e event) error {
	test, _, isSubtest := strings.Cut(e.Test, "/")
	if test == "" || e.Action == "output" {
		return nil
	}
	name, ended := table.Qualify(e.Package, test), e.Action == "pass" || e.Action == "fail"
	longest, started := r.running[name]
	switch {
	case isSubtest:
		if d, err := number.Parse(string(e.Elapsed)); err == nil && ended && started && d.Cmp(longest) > 0 {
			r.running[name] = d
		}
	case e.Action == "run":
		r.running[name] = number.Decimal{}
	case e.Action == "skip":
		delete(r.running, name)
		r.Skipped++
	case ended && e.Elapsed != "":
		delete(r.running, name)
		if err := r.add(name, string(e.Elapsed)); err != nil {
			return err
		}
		if o := &r.Observations[len(r.Observations)-1]; longest.Cmp(o.Duration) > 0 {
			o.Duration = longest
			r.parallel++
		}
	}
	return nil
}
