package batch

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/robsched/robsched"
)

// valuesName is the file of reference values that may lie beside instances.
const valuesName = "values.tsv"

// interval holds an optimum.
type interval struct{ lower, upper robsched.Time }

// references finds what a values file says of an instance.
type references struct {
	given string // the one file to use; empty for the one beside each instance
	files map[string]map[string]interval
}

func (refs *references) lookup(instance string) (interval, bool, error) {
	path := refs.given
	if path == "" {
		path = filepath.Join(filepath.Dir(instance), valuesName)
	}
	values, read := refs.files[path]
	if !read {
		var err error
		if values, err = readValues(path); err != nil && (refs.given != "" || !errors.Is(err, fs.ErrNotExist)) {
			return interval{}, false, err
		}
		refs.files[path] = values
	}
	// A name may include folders. The longest that the path ends in is the most specific.
	for name, more := filepath.ToSlash(instance), true; more; _, name, more = strings.Cut(name, "/") {
		if v, ok := values[name]; ok {
			return v, true, nil
		}
	}
	return interval{}, false, nil
}

// readValues reads a tab-separated table with the columns file, lower and upper.
func readValues(path string) (map[string]interval, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	lines := strings.Split(strings.TrimPrefix(string(data), "\ufeff"), "\n")
	header := cellsOf(strings.ToLower(lines[0]))
	file, lower, upper := slices.Index(header, "file"), slices.Index(header, "lower"), slices.Index(header, "upper")
	if min(file, lower, upper) < 0 {
		return nil, fmt.Errorf("%s: line 1: expected the tab-separated headers file, lower and upper", path)
	}
	values := map[string]interval{}
	for i, line := range lines[1:] {
		if strings.TrimSpace(line) == "" {
			continue
		}
		cells := cellsOf(line)
		if len(cells) <= max(file, lower, upper) {
			return nil, fmt.Errorf("%s: line %d: it has %d of %d cells", path, i+2, len(cells), len(header))
		}
		v, err := parseInterval(cells[lower], cells[upper])
		if _, twice := values[cells[file]]; twice {
			err = fmt.Errorf("%q is listed twice", cells[file])
		}
		if err != nil {
			return nil, fmt.Errorf("%s: line %d: %w", path, i+2, err)
		}
		values[cells[file]] = v
	}
	return values, nil
}

func cellsOf(line string) []string {
	cells := strings.Split(line, "\t")
	for i := range cells {
		cells[i] = strings.TrimSpace(cells[i])
	}
	return cells
}

func parseInterval(lower, upper string) (v interval, err error) {
	if v.lower, err = robsched.ParseTime(lower); err != nil {
		return v, err
	}
	if v.upper, err = robsched.ParseTime(upper); err == nil && v.lower.Cmp(v.upper) > 0 {
		err = fmt.Errorf("the lower value %s is above the upper value %s", lower, upper)
	}
	return v, err
}
