package report

import (
	"slices"
	"sort"
	"strconv"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"
)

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
// It returns "" if fewer than least characters would be left.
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

// Names shortens the names of one set, and keeps the words that tell them apart.
type Names struct {
	name   func(int) string
	sorted func() []string
}

// NewNames takes the set from a function, which is called for all only if a name is too long.
func NewNames(count int, name func(int) string) Names {
	return Names{name, sync.OnceValue(func() []string {
		all := make([]string, count)
		for i := range all {
			all[i] = Printable(name(i))
		}
		slices.Sort(all)
		return all
	})}
}

// Shorten returns a printable name with ellipses for the words that fits leaves no
// room for. It returns "" if too little of the most telling word would be left.
func (n Names) Shorten(index int, fits func(string) bool) string {
	name := Printable(n.name(index))
	if fits(name) {
		return name
	}
	words := splitName(name)
	kept := make([]bool, len(words))
	keep := func(word int) bool {
		kept[word] = kept[word] || fits(joinKept(words, kept, word))
		return kept[word]
	}
	// A word tells if fewer names begin with it than with the words before it.
	var telling []int
	for word, length, alike := 0, 0, len(n.sorted()); word < len(words) && alike > 1; word++ {
		length += len(words[word])
		if fewer := n.beginning(name[:length]); fewer < alike {
			telling, alike = append(telling, word), fewer
		}
	}
	if telling == nil {
		telling = []int{0}
	}
	if best := telling[len(telling)-1]; !keep(best) {
		const least = 7
		framed := func(part string) string {
			words[best] = part
			return joinKept(words, kept, best)
		}
		if part := Shorten(words[best], least, func(part string) bool { return fits(framed(part)) }); part != "" {
			return framed(part)
		}
		return ""
	}
	for _, word := range slices.Backward(telling) {
		keep(word)
	}
	for word := 0; word < len(words) && keep(word); {
		word++
	}
	for word := len(words) - 1; word >= 0 && keep(word); {
		word--
	}
	return joinKept(words, kept, -1)
}

// beginning counts the names that begin with a text.
func (n Names) beginning(text string) int {
	first, _ := slices.BinarySearch(n.sorted(), text)
	rest := n.sorted()[first:]
	return sort.Search(len(rest), func(i int) bool { return !strings.HasPrefix(rest[i], text) })
}

// splitName cuts a name after its separators, inside camelCase, and wherever a word grows long.
func splitName(name string) (words []string) {
	const longest = 18
	inWord := func(r rune) bool { return unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark) }
	start, length, previous := 0, 0, rune(0)
	for at, r := range name {
		begins := inWord(r) && !inWord(previous) || unicode.IsLower(previous) && (unicode.IsUpper(r) || unicode.IsDigit(r))
		if at > start && (begins || length >= longest && r != ' ' && !unicode.IsMark(r)) {
			words, start, length = append(words, name[start:at]), at, 0
		}
		length, previous = length+1, r
	}
	return append(words, name[start:])
}

// joinKept writes the kept words and one more, with an ellipsis for each run of the others.
func joinKept(words []string, kept []bool, more int) string {
	text := ""
	for i, word := range words {
		if kept[i] || i == more {
			text += word
		} else if !strings.HasSuffix(text, "…") {
			text = strings.TrimRight(text, " _-./:") + "…"
		}
	}
	return text
}
