package external

import (
	"errors"
	"fmt"
	"strings"
)

// Split cuts a command into words by a POSIX shell's rules for blanks, quotes
// and backslashes. Nothing is expanded: $, *, ;, | and > are plain characters.
func Split(command string) ([]string, error) {
	var (
		words  []string
		word   []byte
		inWord bool // an empty pair of quotes is a word too
		quote  byte
	)
	for i := 0; i < len(command); i++ {
		c := command[i]
		switch {
		case c == '\\' && quote != '\'':
			if i++; i == len(command) {
				return nil, errors.New("it ends in a backslash")
			}
			if command[i] == '\n' {
				continue
			}
			if quote == '"' && !strings.ContainsAny(command[i:i+1], "$`\"\\") {
				word = append(word, c)
			}
			word = append(word, command[i])
		case quote != 0 && c == quote:
			quote = 0
		case quote == 0 && (c == '\'' || c == '"'):
			quote = c
		case quote == 0 && (c == ' ' || c == '\t' || c == '\n'):
			if inWord {
				words = append(words, string(word))
			}
			word, inWord = nil, false
			continue
		default:
			word = append(word, c)
		}
		inWord = true
	}
	if quote != 0 {
		return nil, fmt.Errorf("a %c is not closed", quote)
	}
	if inWord {
		words = append(words, string(word))
	}
	if len(words) == 0 {
		return nil, errors.New("it is empty")
	}
	return words, nil
}
