// Package jsonscan walks JSON text in one pass. Unlike encoding/json it hands
// numbers over as text without allocating, knows the line that it is on, and
// shows its caller every key, repeated ones included.
package jsonscan

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/robsched/robsched/format/internal/text"
)

// maxDepth limits the nesting of skipped values, and with it the stack.
const maxDepth = 100

// Scanner is a position in JSON text.
type Scanner struct {
	src string
	pos int
	// line is the line at offset counted; both only move forward.
	line, counted int
}

// New returns a scanner at the start of src.
func New(src string) *Scanner { return &Scanner{src: src, line: 1} }

// Line returns the current line, counted from 1.
func (s *Scanner) Line() int {
	s.line += strings.Count(s.src[s.counted:s.pos], "\n")
	s.counted = s.pos
	return s.line
}

// Peek returns the first byte of the next token, or 0 at the end.
func (s *Scanner) Peek() byte {
	for ; s.pos < len(s.src); s.pos++ {
		if c := s.src[s.pos]; c != ' ' && c != '\n' && c != '\t' && c != '\r' {
			return c
		}
	}
	return 0
}

// Expected returns the error for finding something other than what.
func (s *Scanner) Expected(what string) error {
	c := s.Peek()
	rest := s.src[s.pos:]
	end := strings.IndexAny(rest, ",:]}\n")
	switch {
	case rest == "" || end < 0 && c != '{' && c != '[':
		return fmt.Errorf("the file is cut off where %s should follow", what)
	case c == '{' || c == '[' || end == 0:
		end = 1
	}
	if found := strings.TrimSpace(rest[:end]); len(found) > 1 && c == '"' {
		return fmt.Errorf("expected %s, found the text %s", what, text.Quote(strings.Trim(found, `"`)))
	}
	return fmt.Errorf("expected %s, found %s", what, text.Quote(strings.TrimSpace(rest[:end])))
}

// End checks that nothing follows the value that was read.
func (s *Scanner) End() error {
	if s.Peek(); s.pos < len(s.src) {
		return fmt.Errorf("%s follows the end of the JSON value", text.Quote(s.src[s.pos:min(len(s.src), s.pos+20)]))
	}
	return nil
}

func (s *Scanner) take(c byte) bool {
	if s.Peek() != c {
		return false
	}
	s.pos++
	return true
}

func (s *Scanner) word(w string) bool {
	if s.Peek() != w[0] || !strings.HasPrefix(s.src[s.pos:], w) {
		return false
	}
	s.pos += len(w)
	return true
}

// Null takes a null if one comes next.
func (s *Scanner) Null() bool { return s.word("null") }

// Number takes a number and returns its text.
func (s *Scanner) Number() (string, error) {
	s.Peek()
	rest := s.src[s.pos:]
	end, ok := 0, false
	for end < len(rest) && rest[end]-'0' <= 9 {
		end++
	}
	if end > 0 && end < len(rest) && (rest[end] == ',' || rest[end] == '}') { // most are whole
		s.pos += end
		return rest[:end], nil
	}
	end = 0
	accept := func(set string) bool {
		if end < len(rest) && strings.IndexByte(set, rest[end]) >= 0 {
			end++
			return true
		}
		return false
	}
	digits := func() {
		start := end
		for end < len(rest) && rest[end]-'0' <= 9 {
			end++
		}
		ok = end > start
	}
	accept("-")
	digits()
	if ok && accept(".") {
		digits()
	}
	if ok && accept("eE") {
		accept("+-")
		digits()
	}
	if !ok || end < len(rest) && strings.IndexByte(",]} \n\t\r", rest[end]) < 0 {
		return "", s.Expected("a number")
	}
	s.pos += end
	return rest[:end], nil
}

// Text takes a string and returns its value.
func (s *Scanner) Text() (string, error) {
	if s.Peek() != '"' {
		return "", s.Expected("text in double quotes")
	}
	start, plain := s.pos, true
	for at := start + 1; at < len(s.src); at++ {
		switch c := s.src[at]; {
		case c == '\\':
			plain = false
			at++
		case c < ' ':
			if s.pos = at; s.Peek() != 0 {
				s.pos = start
				return "", fmt.Errorf("the text %s has no closing quote, or holds a control character", text.Quote(s.src[start+1:at]))
			}
			at = len(s.src)
		case c == '"':
			s.pos = at + 1
			if plain {
				return s.src[start+1 : at], nil
			}
			return unescape(s.src[start:s.pos])
		}
	}
	s.pos = len(s.src)
	return "", s.Expected("a closing quote")
}

func unescape(quoted string) (string, error) {
	var value string
	if err := json.Unmarshal([]byte(quoted), &value); err != nil {
		return "", fmt.Errorf("the text %s: %w", text.Quote(quoted[1:len(quoted)-1]), err)
	}
	return value, nil
}

// List takes a list, calling item to take each entry.
func (s *Scanner) List(item func() error) error {
	return s.sequence('[', ']', "a list", item)
}

// Object takes an object, calling member to take the value of each key.
func (s *Scanner) Object(member func(key string) error) error {
	return s.sequence('{', '}', "an object", func() error {
		if s.Peek() != '"' {
			return s.Expected("a key in double quotes")
		}
		key, err := s.Text()
		if err != nil {
			return err
		}
		if !s.take(':') {
			return s.Expected(`":"`)
		}
		return member(key)
	})
}

func (s *Scanner) sequence(opening, closing byte, what string, item func() error) error {
	if !s.take(opening) {
		return s.Expected(what)
	}
	if s.take(closing) {
		return nil
	}
	for {
		if err := item(); err != nil {
			return err
		}
		switch {
		case s.take(closing):
			return nil
		case !s.take(','):
			return s.Expected(`"," or "` + string(closing) + `"`)
		case s.Peek() == closing:
			return fmt.Errorf(`JSON allows no comma before "%c"`, closing)
		}
	}
}

// Skip takes any value.
func (s *Scanner) Skip() error { return s.skip(0) }

func (s *Scanner) skip(depth int) (err error) {
	switch c := s.Peek(); {
	case depth > maxDepth:
		err = fmt.Errorf("values are nested deeper than the limit of %d", maxDepth)
	case c == '{':
		err = s.Object(func(string) error { return s.skip(depth + 1) })
	case c == '[':
		err = s.List(func() error { return s.skip(depth + 1) })
	case c == '"':
		_, err = s.Text()
	case !s.Null() && !s.word("true") && !s.word("false"):
		_, err = s.Number()
	}
	return err
}
