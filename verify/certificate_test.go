package verify_test

import (
	"bytes"
	"context"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/format"
	"github.com/robsched/robsched/internal/testkit/oracle"
	"github.com/robsched/robsched/verify"
)

func stored(t testing.TB, name string) (*robsched.Instance, []byte, *verify.Certificate) {
	t.Helper()
	in, err := format.ReadInstanceFile(name+".instance.json", format.Options{})
	require.NoError(t, err)
	text, err := os.ReadFile(name + ".certificate.json")
	require.NoError(t, err)
	certificate, err := verify.ReadCertificate(bytes.NewReader(text))
	require.NoError(t, err)
	return in, text, certificate
}

func TestCertifiedInstances(t *testing.T) {
	results, err := filepath.Glob("../testdata/certified/*.result.json")
	require.NoError(t, err)
	require.Len(t, results, 60)
	for _, path := range results {
		in, _, certificate := stored(t, strings.TrimSuffix(path, ".result.json"))
		bound, err := certificate.Check(t.Context(), in)
		require.NoError(t, err, path)
		text, err := os.ReadFile(path)
		require.NoError(t, err)
		claims, err := format.ReadResult(bytes.NewReader(text))
		require.NoError(t, err)
		evaluation, err := in.Evaluate(claims.Assignment)
		require.NoError(t, err)
		require.Equal(t, evaluation.Makespan.String(), bound.String(), path)
		if in.Jobs() <= 12 {
			require.Equal(t, oracle.Optimum(in).String(), bound.String(), path)
		}
	}
}

// These files are never regenerated: every release must accept them.
const (
	example   = "../testdata/certificates/example-v1"
	branching = "../testdata/certificates/branching-v1"
	shares    = "../testdata/certificates/shares-v1"
)

func TestVersion1(t *testing.T) {
	rules := map[string]bool{}
	for _, name := range []string{example, branching, shares} {
		in, text, certificate := stored(t, name)
		_, err := certificate.Check(t.Context(), in)
		require.NoError(t, err)
		var written bytes.Buffer
		require.NoError(t, certificate.Write(&written))
		require.JSONEq(t, string(text), written.String())
		for _, step := range certificate.Steps {
			rules[step.Rule] = true
		}
	}
	require.Len(t, rules, 6)
}

func TestTheDocsShowTheStoredExample(t *testing.T) {
	page, err := os.ReadFile("../docs/certificates.md")
	require.NoError(t, err)
	_, text, _ := stored(t, example)
	require.Contains(t, string(page), string(text))
}

func TestWrongProofsAreRefuted(t *testing.T) {
	in, _, valid := stored(t, branching)
	for want, spoil := range map[string]func(*verify.Certificate){
		"a case is missing":         func(c *verify.Certificate) { c.Steps = c.Steps[:len(c.Steps)-1] },
		"end with 1 still open":     func(c *verify.Certificate) { c.Steps = nil },
		"comes after the last case": func(c *verify.Certificate) { c.Steps = append(slices.Clone(c.Steps), c.Steps[0]) },
		"is for gamma":              func(c *verify.Certificate) { c.Gamma++ },
		"another instance, of":      func(c *verify.Certificate) { c.Jobs++ },
		"the times differ":          func(c *verify.Certificate) { c.Fingerprint++ },
		"is not a number":           func(c *verify.Certificate) { c.Bound = "-1" },
		"has 0 units":               func(c *verify.Certificate) { c.Units = nil },
		"overflow: the jobs":        func(c *verify.Certificate) { c.Units = []string{"1e-20"} },
		"overflow: the total weight": func(c *verify.Certificate) {
			c.Steps = []verify.Step{{Rule: "weights", Weights: slices.Repeat([]int64{1 << 62}, c.Jobs)}}
		},
	} {
		c := *valid
		spoil(&c)
		_, err := c.Check(t.Context(), in)
		require.ErrorIs(t, err, verify.ErrRefuted)
		require.ErrorContains(t, err, want)
	}
	spec := in.Spec()
	spec.Jobs[3].Deviation[0]++
	_, err := valid.Check(t.Context(), oracle.Must(spec))
	require.ErrorContains(t, err, "for another instance")

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = valid.Check(ctx, in)
	require.ErrorIs(t, err, context.Canceled)
	require.NotErrorIs(t, err, verify.ErrRefuted)
}

type spaces struct{}

func (spaces) Read(p []byte) (int, error) {
	for done := copy(p, " "); done < len(p); done *= 2 {
		copy(p[done:], p[:done])
	}
	return len(p), nil
}

func TestUnreadableCertificates(t *testing.T) {
	_, text, _ := stored(t, example)
	for cut := range len(bytes.TrimSpace(text)) {
		_, err := verify.ReadCertificate(bytes.NewReader(text[:cut]))
		require.ErrorContains(t, err, map[bool]string{true: "is empty", false: "is cut off"}[cut == 0])
	}
	for want, r := range map[string]io.Reader{
		"states no version":     strings.NewReader(`{}`),
		"has version 2":         strings.NewReader(`{"version":2,"new":1,"steps":[{"rule":"new"}]}`),
		`unknown field "proof"`: strings.NewReader(`{"version":1,"proof":1}`),
		"step 1: unknown rule":  strings.NewReader(`{"version":1,"steps":[{}]}`),
		"text after its end":    strings.NewReader(`{"version":1}{}`),
		"limit of 256 MiB":      spaces{},
		"exceeded max depth":    strings.NewReader(`{"steps":` + strings.Repeat("[", 20000)),
		"limit of 20000 nested": strings.NewReader(`{"version":1,"steps":[` + strings.Repeat(`{"rule":"job"},`, 30000) + `{}]}`),
	} {
		_, err := verify.ReadCertificate(r)
		require.ErrorContains(t, err, want)
	}
}

func FuzzReadCertificate(f *testing.F) {
	in, text, _ := stored(f, example)
	optimum := oracle.Optimum(in)
	f.Add(text)
	f.Add(bytes.Replace(text, []byte(`"overload"`), []byte(`"exclude","weights":[1,0,2,1],"exclude":[{"machines":[0],"jobs":[1]}]},{"rule":"pivot","machines":[0,1],"count":1`), 1))
	f.Fuzz(func(t *testing.T, data []byte) {
		certificate, err := verify.ReadCertificate(bytes.NewReader(data))
		if err != nil {
			return
		}
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		if bound, err := certificate.Check(ctx, in); err == nil {
			require.LessOrEqual(t, bound.Cmp(optimum), 0)
		}
	})
}
