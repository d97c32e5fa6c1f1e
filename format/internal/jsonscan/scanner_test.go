package jsonscan

import (
	"encoding/json"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// FuzzScanner requires agreement with encoding/json on what is valid, but for
// the leading zeros that the scanner allows and the depth that it does not.
func FuzzScanner(f *testing.F) {
	for _, s := range []string{`{"a": [1, -2.5e+3, "\u00e9\"", true, null], "b": {}}`, `[1,]`, `{"a" 1}`, `1.`, `"\x"`, "\"a\nb\"", `[] 1`, `nul`} {
		f.Add(s)
	}
	leadingZero := regexp.MustCompile(`0[0-9]`)
	f.Fuzz(func(t *testing.T, src string) {
		s := New(src)
		err := s.Skip()
		if err == nil {
			err = s.End()
		}
		require.LessOrEqual(t, s.Line(), 1+strings.Count(src, "\n"))
		if json.Valid([]byte(src)) {
			require.True(t, err == nil || strings.Contains(err.Error(), "nested"), err)
		} else {
			require.True(t, err != nil || leadingZero.MatchString(src))
		}
	})
}
