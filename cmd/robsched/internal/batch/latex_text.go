package batch

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// box is text as lines of LaTeX, with the width of the longest in ems.
type box struct {
	lines []string
	width float64
}

func (b box) latex(level, alignment string) string {
	if len(b.lines) <= 1 {
		return strings.Join(b.lines, "")
	}
	return fmt.Sprintf(`\begin{tabular}[%s]{@{}%s@{}}%s\end{tabular}`, level, alignment, strings.Join(b.lines, `\\`))
}

// wrap breaks text between words to keep within soft, and within words to keep within hard.
func wrap(text string, soft, hard float64) box {
	var b box
	for rest := glyphsOf(text); len(rest) > 0; {
		end, lastBreak := 0, 0
		for width := 0.0; end < len(rest); end++ {
			if width += rest[end].width; width > soft && lastBreak > 0 {
				end = lastBreak
				break
			} else if width > hard && end > 0 {
				break
			}
			if rest[end].breaks {
				lastBreak = end + 1
			}
		}
		line, width := "", 0.0
		for i, g := range rest[:end] {
			if g.latex != " " || i < end-1 {
				line, width = line+g.latex, width+g.width
			}
		}
		b.lines, b.width, rest = append(b.lines, strings.ReplaceAll(line, "--", "-{}-{}")), max(b.width, width), rest[end:]
	}
	return b
}

// glyph is one character. Its width is at least that in Computer Modern.
type glyph struct {
	latex  string
	width  float64
	breaks bool // a line may end after it
}

// glyphsOf spells text in ASCII, so that it compiles with any engine and no
// package. A character that the standard fonts lack becomes its code point.
func glyphsOf(text string) []glyph {
	var glyphs []glyph
	for _, r := range norm.NFC.String(text) {
		letter := []rune(norm.NFD.String(string(r)))
		switch {
		case symbols[r] != "":
			glyphs = append(glyphs, glyph{symbols[r], widthOf(r), r == '_'})
		case r >= ' ' && r <= '~':
			glyphs = append(glyphs, glyph{string(r), widthOf(r), strings.ContainsRune(" -/", r)})
		case len(letter) == 2 && letter[0] <= unicode.MaxASCII && accents[letter[1]] != "":
			glyphs = append(glyphs, glyph{fmt.Sprintf(`\%s{%c}`, accents[letter[1]], letter[0]), max(widthOf(letter[0]), 0.5), false})
		case len(letter) == 2 && unicode.Is(unicode.Greek, letter[0]):
			glyphs = append(glyphs, glyphsOf(string(letter[0]))...)
		default:
			glyphs = slices.Concat(glyphs, glyphsOf(fmt.Sprintf("[U+%04X]", r)))
		}
	}
	return glyphs
}

func widthOf(r rune) float64 {
	switch {
	case strings.ContainsRune("il.,:;!'[]", r):
		return 0.28
	case strings.ContainsRune(" -fj", r):
		return 0.34
	case strings.ContainsRune("rstI()", r):
		return 0.4
	case strings.ContainsRune("0123456789aceogz/_", r):
		return 0.5
	case strings.ContainsRune("mw%", r):
		return 0.84
	case r >= 'a' && r <= 'z':
		return 0.56
	case strings.ContainsRune("MWÆŒ—", r):
		return 1.03
	}
	return 0.8
}

var accents = map[rune]string{
	'\u0300': "`", '\u0301': "'", '\u0302': "^", '\u0303': "~", '\u0304': "=", '\u0306': "u",
	'\u0307': ".", '\u0308': `"`, '\u030a': "r", '\u030b': "H", '\u030c': "v", '\u0327': "c",
}

var symbols = func() map[rune]string {
	all := map[rune]string{
		'\\': `\textbackslash{}`, '~': `\textasciitilde{}`, '^': `\textasciicircum{}`, '|': `\textbar{}`,
		'<': `\textless{}`, '>': `\textgreater{}`, '&': `\&`, '%': `\%`, '$': `\$`, '#': `\#`, '_': `\_`,
		'{': `\{`, '}': `\}`, '"': `\texttt{"}`, '`': "{}`", '–': `\textendash{}`, '—': `\textemdash{}`,
		'[': `{[}`, '*': `{*}`, // at the start of a row, either would be read as part of \\
		'ß': `\ss{}`, 'æ': `\ae{}`, 'Æ': `\AE{}`, 'œ': `\oe{}`, 'Œ': `\OE{}`, 'ø': `\o{}`, 'Ø': `\O{}`,
		'ł': `\l{}`, 'Ł': `\L{}`, 'ı': `\i{}`, 'µ': `$\mu$`, '×': `$\times$`, '≤': `$\leq$`, '≥': `$\geq$`,
	}
	greek := strings.Fields(`A B \Gamma \Delta E Z H \Theta I K \Lambda M N \Xi O \Pi P \Sigma T \Upsilon \Phi X \Psi \Omega
		\alpha \beta \gamma \delta \varepsilon \zeta \eta \theta \iota \kappa \lambda \mu \nu \xi o \pi \rho \varsigma \sigma
		\tau \upsilon \varphi \chi \psi \omega \epsilon`)
	for i, r := range []rune("ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩαβγδεζηθικλμνξοπρςστυφχψωϵ") {
		if all[r] = greek[i]; len(greek[i]) > 1 {
			all[r] = "$" + greek[i] + "$"
		}
	}
	return all
}()
