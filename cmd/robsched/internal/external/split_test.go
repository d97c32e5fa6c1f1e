package external

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestSplit(t *testing.T) {
	for command, want := range map[string][]string{
		" python3\tlpt.py \n":       {"python3", "lpt.py"},
		`'my solver' "a b"c d\ e`:   {"my solver", "a bc", "d e"},
		`a '' ""`:                   {"a", "", ""},
		`a "\"\$\n\\" '\"' "it's"`:  {"a", `"$\n\`, `\"`, "it's"},
		"a \\\n b\\\nc":             {"a", "bc"},
		"a $HOME *.json; b | c > é": {"a", "$HOME", "*.json;", "b", "|", "c", ">", "é"},
	} {
		got, err := Split(command)
		require.NoError(t, err, command)
		assert.Equal(t, want, got, command)
	}
	for command, want := range map[string]string{" ": "empty", `a 'b`: "' is not closed", `a "b\"`: `" is not closed`, `a\`: "backslash"} {
		_, err := Split(command)
		assert.ErrorContains(t, err, want, command)
	}
}

func FuzzSplit(f *testing.F) {
	f.Add(`'my solver' "a \"b"c d\ e`)
	f.Fuzz(func(t *testing.T, command string) {
		words, err := Split(command)
		if err != nil {
			return
		}
		var quoted strings.Builder
		for _, word := range words {
			quoted.WriteString(" '" + strings.ReplaceAll(word, "'", `'\''`) + "'")
		}
		again, err := Split(quoted.String())
		require.NoError(t, err)
		require.Equal(t, words, again)
	})
}
