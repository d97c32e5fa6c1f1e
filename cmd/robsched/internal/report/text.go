package report

import (
	"math"
	"math/big"
	"sort"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/robsched/robsched"
)

const (
	// significantDigits is how many digits a rounded time keeps at least.
	significantDigits = 6
	// longestDecimal is the most decimal places that read better than a fraction.
	longestDecimal = 15
)

// Exact writes t without loss: "263", "136.6" or "683/7".
func Exact(t robsched.Time) string {
	r := t.Rat()
	if places, exact := r.FloatPrec(); exact && places <= longestDecimal {
		return r.FloatString(places)
	}
	return t.String()
}

// ExactWithDecimal is Exact, with the decimal value after a fraction: "683/7 (97.5714)".
func ExactWithDecimal(t robsched.Time) string {
	text := Exact(t)
	if strings.Contains(text, "/") {
		text += " (" + NewColumn(t).Short(t) + ")"
	}
	return text
}

// Column writes times with one number of decimal places, so that they line up.
type Column int

// NewColumn chooses the fewest places that show every time exactly, but no
// more than give the largest one six significant digits.
func NewColumn(times ...robsched.Time) Column { return newColumn(significantDigits, times) }

// brief writes one job's time where room is scarce.
func brief(t robsched.Time) string { return newColumn(4, []robsched.Time{t}).Short(t) }

func newColumn(digits int, times []robsched.Time) Column {
	needed, largest := 0, 0.0
	for _, t := range times {
		places, exact := t.Rat().FloatPrec()
		if !exact {
			places = math.MaxInt
		}
		needed, largest = max(needed, places), max(largest, math.Abs(t.Float64()))
	}
	if largest == 0 || math.IsInf(largest, 0) {
		return 0
	}
	return Column(min(needed, max(0, digits-1-int(math.Floor(math.Log10(largest))))))
}

// Distinguishing adds places until a and b read differently, unless they are equal. A
// bound must never seem to meet a makespan that it misses.
func (c Column) Distinguishing(a, b robsched.Time) Column {
	for a.Cmp(b) != 0 && c.Format(a) == c.Format(b) {
		c++
	}
	return c
}

// Floor rounds a lower bound down to the column's places, so that it still holds as written.
func (c Column) Floor(t robsched.Time) robsched.Time {
	scale, r := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(c)), nil), t.Rat()
	units := new(big.Int).Mul(r.Num(), scale)
	return robsched.TimeFromRat(r.SetFrac(units.Div(units, r.Denom()), scale))
}

// Bracket writes a bound and a makespan so that they read alike only if they are equal.
func Bracket(bound, makespan robsched.Time) (low, high string) {
	c := NewColumn(bound, makespan).Distinguishing(bound, makespan)
	if bound.Cmp(makespan) != 0 {
		bound = c.Floor(bound)
	}
	return c.Short(bound), c.Short(makespan)
}

// Format writes t with all the column's places.
func (c Column) Format(t robsched.Time) string { return t.Rat().FloatString(int(c)) }

// Short is Format without trailing zeros.
func (c Column) Short(t robsched.Time) string {
	if c == 0 {
		return c.Format(t)
	}
	return strings.TrimSuffix(strings.TrimRight(c.Format(t), "0"), ".")
}

// Percent writes a gap, and writes "0%" only for 0.
func Percent(fraction float64) string {
	switch {
	case fraction == 0:
		return "0%"
	case fraction > 0 && fraction < 0.0001:
		return "<0.01%"
	}
	return strconv.FormatFloat(100*fraction, 'f', 2, 64) + "%"
}

// Count writes "1 job" or "12 jobs".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}

// Size describes an instance apart from its gamma: "10 jobs on 3 identical machines".
func Size(in *robsched.Instance) string {
	noun := "machine"
	if in.Machines() > 1 {
		noun = string(in.Kind()) + " machine"
	}
	return Count(in.Jobs(), "job") + " on " + Count(in.Machines(), noun)
}

// Proven states what a schedule and a checked lower bound establish.
func Proven(bound, makespan robsched.Time) string {
	if bound.Cmp(makespan) == 0 {
		return "optimal: " + ExactWithDecimal(makespan)
	}
	return "the optimum lies in [" + Exact(bound) + ", " + Exact(makespan) + "]"
}

// Printable spells out control characters, direction overrides and invalid
// bytes, so that a name from a file can neither drive a terminal nor break XML.
func Printable(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' }) {
		return text
	}
	var b strings.Builder
	for len(text) > 0 {
		r, size := utf8.DecodeRuneInString(text)
		if r == utf8.RuneError && size == 1 ||
			unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp, unicode.Noncharacter_Code_Point) {
			quoted := strconv.QuoteToASCII(text[:size])
			b.WriteString(quoted[1 : len(quoted)-1])
		} else {
			b.WriteString(text[:size])
		}
		text = text[size:]
	}
	return b.String()
}

// Shorten replaces the middle of text by an ellipsis until fits accepts it.
// Both ends stay because names often differ only at one: paths, test names,
// serial numbers. It returns "" if fewer than least characters would be left.
func Shorten(text string, least int, fits func(string) bool) string {
	if fits(text) {
		return text
	}
	runes := []rune(text)
	cut := func(keep int) string {
		return string(runes[:keep/3]) + "…" + string(runes[len(runes)-(keep-keep/3):])
	}
	keep := sort.Search(len(runes), func(keep int) bool { return !fits(cut(keep)) }) - 1
	if keep < least {
		return ""
	}
	return cut(keep)
}

// ratio returns a/b, or 0 if b is 0. Dividing first keeps extreme times in range.
func ratio(a, b robsched.Time) float64 {
	if b.Sign() == 0 {
		return 0
	}
	f, _ := new(big.Rat).Quo(a.Rat(), b.Rat()).Float64()
	return f
}
