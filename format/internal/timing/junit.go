package timing

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/robsched/robsched/format/internal/table"
	"github.com/robsched/robsched/format/internal/text"
)

// maxDepth limits the nesting of elements, for each of which the decoder keeps a record.
const maxDepth = 100

// ErrNotJUnit is wrapped by the error for XML of another kind.
var ErrNotJUnit = errors.New("a JUnit report has <testsuites> or <testsuite> there")

// ReadJUnit reads a JUnit report, whose text has been decoded. It expands no
// entities but the five that XML defines, and opens no other file.
func ReadJUnit(src string) (*Log, error) {
	decoder := xml.NewDecoder(strings.NewReader(src))
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	var r junitReader
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		}
		if syntax := (*xml.SyntaxError)(nil); errors.As(err, &syntax) {
			err = errors.New(syntax.Msg)
		}
		if err != nil {
			err = fmt.Errorf("the XML is damaged or cut off: %s", text.Quote(err.Error()))
		} else {
			err = r.take(token)
		}
		if err != nil {
			line, _ := decoder.InputPos()
			return nil, fmt.Errorf("line %d: %w", line, err)
		}
	}
	if !r.rooted {
		return nil, fmt.Errorf("the XML has no element at its top; %w", ErrNotJUnit)
	}
	r.remark(r.repeats, "tests that share their class and name with an earlier one were numbered (%d)")
	return &r.Log, nil
}

type junitReader struct {
	Log
	rooted  bool
	suites  []string // for each open element, the name of the innermost suite
	numbers table.Numbering
	repeats int
	// nameBytes counts the names made, since one suite's name can go into all of them.
	nameBytes int

	// The open test case:
	inTest, skipped bool
	name, time      string
}

func (r *junitReader) take(token xml.Token) error {
	switch e := token.(type) {
	case xml.StartElement:
		return r.start(e)
	case xml.EndElement:
		r.suites = r.suites[:len(r.suites)-1]
		if e.Name.Local == "testcase" {
			return r.endTest()
		}
	}
	return nil
}

func (r *junitReader) start(e xml.StartElement) error {
	attribute := func(name string) string {
		for _, a := range e.Attr {
			if a.Name.Local == name {
				return text.Name(text.Trim(a.Value))
			}
		}
		return ""
	}
	var suite string
	switch depth := len(r.suites); {
	case depth == maxDepth:
		return fmt.Errorf("elements are nested deeper than the limit of %d", maxDepth)
	case depth > 0:
		suite = r.suites[depth-1]
	case e.Name.Local != "testsuites" && e.Name.Local != "testsuite":
		return fmt.Errorf("the file is HTML or XML with %s at its top; %w", text.Quote("<"+e.Name.Local+">"), ErrNotJUnit)
	}
	switch e.Name.Local {
	case "testsuite":
		suite = attribute("name")
	case "testcase":
		if r.inTest {
			return errors.New("one <testcase> stands inside another")
		}
		r.inTest, r.time = true, attribute("time")
		r.name = table.Qualify(cmp.Or(attribute("classname"), attribute("class"), attribute("file"), suite), attribute("name"))
		r.skipped = attribute("status") == "notrun" || attribute("status") == "disabled" || attribute("status") == "skipped"
	case "skipped":
		r.skipped = attribute("type") != "pytest.xfail" // such a test did run
	}
	r.rooted, r.suites = true, append(r.suites, suite)
	return nil
}

func (r *junitReader) endTest() error {
	const maxNameBytes = 256 << 20
	if r.nameBytes += len(r.name); r.nameBytes > maxNameBytes {
		return fmt.Errorf("the names of the tests are above the limit of %d MiB", maxNameBytes>>20)
	}
	r.inTest = false
	name := r.numbers.Next(r.name)
	switch {
	case r.skipped:
		r.Skipped++
		return nil
	case r.time == "":
		r.Untimed++
		return nil
	case name != r.name:
		r.repeats++
	}
	if strings.Contains(r.time, ".") && strings.LastIndexByte(r.time, ',') < strings.IndexByte(r.time, '.') {
		r.time = strings.ReplaceAll(r.time, ",", "") // Maven writes 1,234.5
	}
	return r.add(name, r.time)
}
