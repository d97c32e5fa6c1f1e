package table

import (
	"cmp"
	"slices"
	"strings"
	"sync"
	"time"
	"unicode"

	"github.com/robsched/robsched/format/internal/number"
)

// role is what a column holds. The roles of times come first.
type role int

const (
	nominal role = iota
	deviation
	worst
	job
	machine
	roles
	timeRoles = worst + 1
)

var roleNames = [roles]string{"nominal", "deviation", "worst", "job", "machine"}

// rank says how surely a header names its role.
type rank int

const (
	unknown rank = iota
	vague        // used only where there is nothing better
	usual
	proper
	chosen // by the user
)

// The words of a header, once those in timeWords and nameWords are taken out.
var synonyms = [roles][chosen]string{
	nominal: {
		proper: "nominal",
		usual:  "estimate estimated est expected typical planned normal base baseline median mean average avg likely mostlikely",
		vague:  "p length size effort work load cost standard actual",
	},
	deviation: {
		proper: "deviation",
		usual:  "dev overrun delay maxdeviation maxoverrun maxdelay maximumdeviation maximumoverrun maximumdelay possibleoverrun possibledelay",
		vague:  "extra buffer uncertainty delta",
	},
	worst: {
		proper: "worst worstcase",
		usual:  "max maximum maximal pessimistic longest",
		vague:  "upper upperbound",
	},
	job: {
		proper: "job",
		usual:  "task test testcase activity operation",
		vague:  "order workorder item step part description title label nodeid",
	},
	machine: {
		proper: "machine",
		usual:  "resource worker processor workstation workcenter workcentre",
	},
}

// Longer words come before the words that they contain.
var (
	timeWords = []string{"times", "time", "durations", "duration", "elapsed", "processing", "execution"}
	nameWords = []string{"names", "name", "number", "id", "no", "nr"}
)

// heading is the meaning of one cell of a header.
type heading struct {
	text   string
	column int32
	role   role
	rank   rank
	unit   time.Duration // of plain numbers, or 0
	clock  time.Duration // of the first part of 1:30, or 0
}

// parseHeading understands headers such as "Job name", "max_duration_s" and "Duration (h:mm)".
func parseHeading(s string) heading {
	const longest = 80
	h := heading{text: s}
	if len(s) > longest || strings.Contains(s, `":`) { // the latter is a key of JSON
		return h
	}
	outside, inside := s, ""
	if at := strings.IndexAny(s, "(["); at >= 0 {
		outside, inside = s[:at], strings.Trim(s[at:], "()[] ")
	}
	if strings.Contains(inside, ":") {
		h.clock, s, inside = clockUnit(inside), outside, "" // a pattern such as h:m:s names no unit
	}
	for _, word := range splitWords(inside) {
		h.unit = cmp.Or(h.unit, number.ParseUnit(word))
	}
	for _, candidate := range [...]string{s, outside} {
		words := splitWords(candidate)
		// Alone, "min" may be a minimum and "d" anything.
		if n := len(words); n > 1 || n == 1 && len(words[0]) > len("min") {
			if unit := number.ParseUnit(words[n-1]); unit != 0 {
				h.unit, words[n-1] = cmp.Or(h.unit, unit), "time"
			}
		}
		if h.role, h.rank = classify(words); h.rank != unknown {
			break
		}
	}
	return h
}

// splitWords splits at anything but letters and digits, and inside camelCase.
func splitWords(s string) []string {
	var b strings.Builder
	var previous rune
	for _, r := range s {
		inWord := unicode.IsLetter(r) || unicode.IsDigit(r)
		if !inWord || unicode.IsUpper(r) && unicode.IsLower(previous) {
			b.WriteByte(' ')
		}
		if inWord {
			b.WriteRune(unicode.ToLower(r))
		}
		previous = r
	}
	return strings.Fields(b.String())
}

func classify(words []string) (role, rank) {
	if len(words) > 1 && words[1] == "of" && (words[0] == "number" || words[0] == "no") {
		return 0, unknown // a count
	}
	// Letter case and spaces make no difference: "JOBNAME" is "job name".
	core := strings.Join(slices.DeleteFunc(words, func(w string) bool { return w == "in" || w == "of" }), "")
	whole := core
	if r, k := lookUp(core); k != unknown {
		return r, k
	}
	if core, found := strip(core, timeWords); found {
		switch r, k := lookUp(core); {
		case whole == "time" || core == "total" || k != unknown && r == machine:
			return nominal, vague
		case core == "" || core == "run" || k != unknown && r == job:
			return nominal, usual
		default:
			return r, k
		}
	}
	core, found := strip(core, nameWords)
	r, k := lookUp(core)
	switch isName := strings.Contains(whole, "name"); {
	case !found || core != "" && r < timeRoles:
		return 0, unknown
	case core == "" && isName:
		return job, usual
	case core == "" || r == job && !isName:
		return job, vague
	}
	return r, k
}

// strip takes words off both ends of s, until what is left is a synonym.
func strip(s string, words []string) (rest string, found bool) {
	for before := ""; before != s; {
		before = s
		for _, word := range words {
			if _, k := lookUp(s); k != unknown {
				break
			}
			s = strings.TrimPrefix(strings.TrimSuffix(s, word), word)
		}
		found = found || s != before
	}
	return s, found
}

// meanings indexes the synonyms, in the singular and the plural.
var meanings = sync.OnceValue(func() map[string]heading {
	index := map[string]heading{}
	for r := range synonyms {
		for k, list := range synonyms[r] {
			for word := range strings.FieldsSeq(list) {
				index[word] = heading{role: role(r), rank: rank(k)}
				index[word+"s"] = index[word]
			}
		}
	}
	return index
})

func lookUp(word string) (role, rank) {
	h := meanings()[word]
	return h.role, h.rank
}
