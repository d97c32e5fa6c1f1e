package cli

import (
	"io"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/cmd/robsched/internal/report"
	"github.com/robsched/robsched/internal/testkit/oracle"
)

func TestEveryCommandHasExamplesThatParse(t *testing.T) {
	newRoot := (&app{stdout: io.Discard, stderr: io.Discard}).rootCommand
	for _, cmd := range newRoot().Commands() {
		require.Contains(t, cmd.Example, "robsched "+cmd.Name())
		for line := range strings.Lines(cmd.Example) {
			// Lines with quoting or redirection would need a shell to split them.
			if words := strings.Fields(line); len(words) > 0 && words[0] == "robsched" && !strings.ContainsAny(line, `|<>'"\#`) {
				sub, args, err := newRoot().Find(words[1:])
				require.NoError(t, err, line)
				require.NoError(t, sub.ParseFlags(args), line)
				require.NoError(t, sub.ValidateArgs(sub.Flags().Args()), line)
			}
		}
	}
}

func TestTimeLimitSyntax(t *testing.T) {
	for text, want := range map[string]time.Duration{
		"10": 10 * time.Second, "10s": 10 * time.Second, "0.25": 250 * time.Millisecond, "1h30m": 90 * time.Minute,
		"0": 0, "1e-12": 1, "1e30": 100 * 365 * 24 * time.Hour,
	} {
		var d durationValue
		require.NoError(t, d.Set(text))
		require.Equal(t, want, time.Duration(d), text)
	}
	for _, text := range []string{"", "NaN", "-1", "-1s", "-1e-12", "-1e30", "10 minutes"} {
		require.Error(t, new(durationValue).Set(text), text)
	}
}

func TestGammaRangeSyntax(t *testing.T) {
	for text, want := range map[string]gammaRange{
		"0": {0}, "2": {0, 1, 2}, "2..2": {2}, "1-3": {1, 2, 3}, "0..10:4": {0, 4, 8}, "8, 0..2,2": {0, 1, 2, 8},
	} {
		var g gammaRange
		require.NoError(t, g.Set(text))
		require.Equal(t, want, g, text)
	}
	for _, text := range []string{"", "-1", "1..", "3..1", "0..4:0", "1,,2", "0..1000", "1.5", "0:1:1:1"} {
		require.Error(t, new(gammaRange).Set(text), text)
	}
}

func TestJobLinesFitAndAccountForEveryJob(t *testing.T) {
	for seed := range uint64(200) {
		r := rand.New(rand.NewPCG(seed, 0))
		spec := robsched.Spec{Gamma: r.IntN(3), Machines: make([]robsched.Machine, 1)}
		for j := range 1 + r.IntN(30) {
			name := strings.Repeat([]string{"x", "歯", "e\u0301"}[r.IntN(3)], r.IntN(r.IntN(60)+1)) + strconv.Itoa(j) + "#"
			spec.Jobs = append(spec.Jobs, robsched.Job{Name: name, Nominal: []int64{1}, Deviation: []int64{r.Int64N(3)}})
		}
		in, width, height := oracle.Must(spec), minJobCells+r.IntN(60), 1+r.IntN(4)
		e, err := in.Evaluate(make(robsched.Schedule, in.Jobs()))
		require.NoError(t, err)
		lines, whole := jobLines(in, report.NewNames(in.Jobs(), in.JobName), e.Machines[0], width, height)
		require.LessOrEqual(t, len(lines), height)
		for _, line := range lines {
			require.LessOrEqual(t, cells(line), width, "seed %d: %q", seed, line)
		}
		text := strings.Join(lines, " ")
		if left := in.Jobs() - strings.Count(text, ","); left > 1 {
			require.True(t, strings.HasSuffix(text, " +"+strconv.Itoa(left)+" more"), text)
		}
		require.Equal(t, !strings.ContainsAny(text, "+…"), whole, text)
	}
}
