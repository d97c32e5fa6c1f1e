package text

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Fold reduces s to its letters and digits, in lower case.
func Fold(s string) string { return string(AppendFold(nil, s)) }

// AppendFold appends [Fold] of s to b.
func AppendFold(b []byte, s string) []byte {
	for _, r := range s {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			b = utf8.AppendRune(b, unicode.ToLower(r))
		}
	}
	return b
}

// Trim removes spaces of every kind, invisible ones included, from both ends.
func Trim(s string) string {
	return strings.TrimFunc(s, func(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' })
}

// Name makes names that look alike equal: it composes accents, and turns
// no-break spaces into plain ones.
func Name(s string) string { return strings.ReplaceAll(norm.NFC.String(s), "\u00a0", " ") }

// Skeleton is equal for names that differ only in letter case, character width,
// spaces or a final full stop.
func Skeleton(s string) string {
	return strings.TrimSuffix(strings.ReplaceAll(strings.ToLower(norm.NFKC.String(s)), " ", ""), ".")
}

// Quote quotes s for a one-line message, shortening it if it is long.
func Quote(s string) string {
	const longest = 100
	n := 0
	for at := range s {
		if n++; n > longest {
			return strconv.Quote(s[:at] + "...")
		}
	}
	return strconv.Quote(s)
}

// Nearest returns the candidate that is spelt most like word.
func Nearest(word string, candidates []string) string {
	const longest = 64 // further letters say nothing about a misspelling
	word = strings.ToLower(word[:min(len(word), longest)])
	return slices.MaxFunc(candidates, func(a, b string) int { return cmp.Compare(likeness(word, a), likeness(word, b)) })
}

// likeness is the share of letters in the longest common subsequence. Unlike an
// edit distance, it puts an abbreviation nearer to its word than to any short one.
func likeness(a, b string) float64 {
	common := make([]int, len(b)+1)
	for i := range len(a) {
		diagonal := 0
		for j := range len(b) {
			above := common[j+1]
			if a[i] == b[j] {
				common[j+1] = diagonal + 1
			} else {
				common[j+1] = max(above, common[j])
			}
			diagonal = above
		}
	}
	return float64(2*common[len(b)]) / float64(len(a)+len(b))
}

// QuoteAll quotes the first few of the texts, and counts the rest.
func QuoteAll(texts []string) string {
	const longest = 1000 // bytes
	var b strings.Builder
	for i, s := range texts {
		if b.Len() > longest || i == 20 {
			return b.String() + " and " + strconv.Itoa(len(texts)-i) + " more"
		}
		if i > 0 {
			b.WriteString(", ")
		}
		b.WriteString(Quote(s))
	}
	return b.String()
}
