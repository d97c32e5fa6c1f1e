package table

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/robsched/robsched/format/internal/number"
	"github.com/robsched/robsched/format/internal/text"
)

// Options direct the reading of a table.
type Options struct {
	// These are the user's, as package format describes them.
	Delimiter, Decimal, Sheet, Totals, Clock, TimeUnit string
	Columns                                            map[string]string

	// Log asks for job and duration alone, with jobs that may repeat.
	Log bool
	// Classical means that gamma is 0, so that deviations will not be missed.
	Classical bool
	// MaxJobs limits the rows of a table with one row a job; MaxRows limits any other.
	MaxJobs, MaxRows int
	// Notify receives remarks. It must be set.
	Notify func(format string, args ...any)
}

// settings are options that have been checked.
type settings struct {
	Options
	delimiters string
	mark       number.Mark
	clock      time.Duration
	timeUnit   time.Duration
	// named holds the headers that the user gave; "" switches a role off.
	named map[role]string
}

func (o Options) parse() (s settings, err error) {
	s = settings{Options: o, timeUnit: number.ParseUnit(strings.ToLower(o.TimeUnit)), clock: clockUnit(o.Clock)}
	bad := func(flag, value, choices string) {
		err = fmt.Errorf("%s %s is unknown; use %s", flag, text.Quote(value), choices)
	}
	words := map[string]string{"": ",;\t|", "tab": "\t", `\t`: "\t", "comma": ",", "semicolon": ";", "space": " "}
	if s.delimiters = words[strings.ToLower(o.Delimiter)]; s.delimiters == "" {
		if s.delimiters = o.Delimiter; len(o.Delimiter) != 1 || strings.ContainsAny(o.Delimiter, "\"\r\n") || o.Delimiter[0] > '~' {
			bad("--delimiter", o.Delimiter, `one ASCII character, or "tab"`)
		}
	}
	switch strings.ToLower(o.Decimal) {
	case "":
	case "point", "dot", ".":
		s.mark = number.Point
	case "comma", ",":
		s.mark = number.Comma
	default:
		bad("--decimal", o.Decimal, "point or comma")
	}
	if o.Totals != "" && o.Totals != skipTotals && o.Totals != keepTotals {
		bad("--totals", o.Totals, "skip or keep")
	}
	if o.Clock != "" && s.clock == 0 {
		bad("--clock", o.Clock, "h:mm or m:ss")
	}
	if o.TimeUnit != "" && s.timeUnit == 0 {
		bad("--time-unit", o.TimeUnit, "ms, s, m, h or d")
	}
	s.named = map[role]string{}
	if o.Log {
		s.named = map[role]string{machine: "", deviation: "", worst: ""}
	}
	for _, name := range slices.Sorted(maps.Keys(o.Columns)) {
		word := strings.ToLower(name)
		if word == "duration" {
			word = roleNames[nominal]
		}
		switch r := role(slices.Index(roleNames[:], word)); {
		case r < 0:
			bad("the --column role", name, "job, machine, nominal, deviation or worst")
		case !o.Log || r == job || r == nominal:
			s.named[r] = text.Trim(o.Columns[name])
		}
	}
	return s, err
}

// clockUnit returns the unit of the first part of a pattern such as h:mm, or 0.
func clockUnit(pattern string) time.Duration {
	switch strings.ToLower(pattern) {
	case "h:mm", "hh:mm", "h:m":
		return time.Hour
	case "m:ss", "mm:ss", "m:s":
		return time.Minute
	}
	return 0
}
