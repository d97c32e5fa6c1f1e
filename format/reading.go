package format

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/format/internal/text"
)

// settings returns the options that say how a file is read, columns aside, by the names of their flags.
func (o *Options) settings() map[string]*string {
	return map[string]*string{
		"input-format": &o.InputFormat, "encoding": &o.Encoding, "delimiter": &o.Delimiter, "decimal": &o.Decimal,
		"sheet": &o.Sheet, "totals": &o.Totals, "clock": &o.Clock, "time-unit": &o.TimeUnit,
	}
}

// WriteResultWithReading is [WriteResult], and also records those of opts that
// settled how the instance's file was read, if any.
func WriteResultWithReading(w io.Writer, in *robsched.Instance, result *robsched.Result, opts Options) error {
	reading := map[string]any{}
	for flag, value := range opts.settings() {
		if *value != "" {
			reading[flag] = *value
		}
	}
	if len(opts.Columns) > 0 {
		reading["column"] = opts.Columns
	}
	if len(reading) == 0 {
		return WriteResult(w, in, result)
	}
	var b bytes.Buffer
	if err := WriteResult(&b, in, result); err != nil {
		return err
	}
	encoded, _ := json.Marshal(reading) // any strings can be encoded
	members := bytes.TrimSuffix(b.Bytes(), []byte("\n}\n"))
	_, err := w.Write(fmt.Appendf(members, ",\n  \"reading\": %s\n}\n", encoded))
	return err
}

// ReadResultWithReading reads a result, and returns the options with which to
// read its instance: opts, with the claims in SolvedAs, and completed by what
// [WriteResultWithReading] recorded. opts.Notice is told what was taken over.
func ReadResultWithReading(r io.Reader, opts Options) (Options, error) {
	src, err := load(r, Options{})
	if err != nil {
		return opts, err
	}
	if opts.SolvedAs, err = src.result(); err != nil || !strings.Contains(src.text, `"reading"`) {
		return opts, err
	}
	var taken []string
	err = readDocument(src.text, func(r jsonReader) error {
		return r.fields([]string{"reading"}, true, func(string) (err error) {
			if r.Peek() != '{' {
				return r.Skip() // another solver means something else by it
			}
			taken, err = opts.complete(r)
			return err
		})
	})
	if err == nil && taken != nil {
		opts.notify("read with the flags that the result records: %s", text.QuoteAll(taken))
	}
	return opts, err
}

// complete fills in the options that are empty, and returns them as flags.
func (o *Options) complete(r jsonReader) (taken []string, err error) {
	settings, columns := o.settings(), map[string]string{}
	err = r.Object(func(flag string) (err error) {
		switch value := settings[flag]; {
		case flag == "column" && len(o.Columns) == 0:
			return r.Object(func(role string) (err error) {
				columns[role], err = r.Text()
				return err
			})
		case value == nil || *value != "":
			return r.Skip()
		default:
			*value, err = r.Text()
			taken = append(taken, "--"+flag+" "+*value)
			return err
		}
	})
	for _, role := range slices.Sorted(maps.Keys(columns)) {
		o.Columns, taken = columns, append(taken, "--column "+role+"="+columns[role])
	}
	return taken, err
}
