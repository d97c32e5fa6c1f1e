package compact

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/testkit/oracle"
)

var writers = map[string]func(io.Writer, *robsched.Instance) error{"mps": WriteMPS, "lp": WriteLP}

var (
	scaleLine = regexp.MustCompile(`(?m)^. makespan = objective \* (\S+)$`)
	costLine  = regexp.MustCompile(`(?m)^ objective: (\S+) span$`)
)

func parseFloat(t *testing.T, text string) float64 {
	t.Helper()
	x, err := strconv.ParseFloat(text, 64)
	require.NoError(t, err)
	return x
}

// inUnits returns eight jobs on three machines, with times of up to most units.
func inUnits(most int64, unit robsched.Time) oracle.Case {
	r, jobs := rand.New(rand.NewPCG(1, 2)), make([][2]int64, 8)
	for i := range jobs {
		jobs[i] = [2]int64{r.Int64N(most), r.Int64N(most)}
	}
	spec := oracle.Identical(2, 3, jobs...).Spec()
	spec.Unit = unit
	return oracle.Case{Name: fmt.Sprint(most, " units of ", unit), Instance: oracle.Must(spec)}
}

var millionth = robsched.NewTime(1, 1e6)

func magnitudes() []oracle.Case {
	return []oracle.Case{
		inUnits(1e6, millionth), inUnits(1e3, millionth), inUnits(1e3, robsched.NewTime(1, 1e9)), inUnits(1e9, robsched.NewTime(1, 1e18)),
		inUnits(1e4, robsched.NewTime(1, 1e3)), inUnits(100, robsched.NewTime(1e12, 1)), inUnits(1e16, robsched.NewTime(1, 1)),
	}
}

func TestOtherSolversReadBackTheOptimum(t *testing.T) {
	cases := append(oracle.Awkward(), magnitudes()...)
	for seed := range uint64(21) {
		cases = append(cases, oracle.Case{Name: strconv.FormatUint(seed, 10), Instance: oracle.Random(seed, oracle.Kinds[seed%3], 7, 3)},
			oracle.Case{Name: "planner" + strconv.FormatUint(seed, 10), Instance: oracle.Planner(seed, 7, 3)})
	}
	for _, unit := range []robsched.Time{robsched.NewTime(1, 100), robsched.NewTime(1, 3), robsched.NewTime(60, 1)} {
		spec := oracle.Uniform(1, []int64{1, 1, 2}, [2]int64{1, 10}, [2]int64{1, 10}, [2]int64{6, 0}, [2]int64{7, 1}).Spec()
		spec.Unit = unit
		cases = append(cases, oracle.Case{Name: "unit " + unit.String(), Instance: oracle.Must(spec)})
	}
	for name, s := range solvers {
		for _, c := range cases {
			for format := range writers {
				t.Run(name+"/"+c.Name+"/"+format, func(t *testing.T) { checkExport(t, s, format, c.Instance) })
			}
		}
	}
}

func checkExport(t *testing.T, s solver, format string, in *robsched.Instance) {
	t.Helper()
	var model bytes.Buffer
	require.NoError(t, writers[format](&model, in))
	objective, solution := s.solve(t, format, model.Bytes())
	scale, err := robsched.ParseTime(scaleLine.FindStringSubmatch(model.String())[1])
	require.NoError(t, err)
	optimum := oracle.Optimum(in).Float64()
	tolerance := 1e-5 * optimum // the program's, summed over a few jobs
	require.InDelta(t, optimum, scale.Float64()*objective, tolerance)

	schedule := slices.Repeat(robsched.Schedule{-1}, in.Jobs())
	for _, x := range s.assigned.FindAllStringSubmatch(solution, -1) {
		if parseFloat(t, x[3]) > 0.5 {
			schedule[int(parseFloat(t, x[1]))] = int(parseFloat(t, x[2]))
		}
	}
	cost, err := in.Evaluate(schedule)
	require.NoError(t, err)
	require.InDelta(t, optimum, cost.Makespan.Float64(), tolerance)
}

// Some solvers go wrong on a coefficient of 0.000001, which these three take.
func TestTheObjectiveIsWellScaled(t *testing.T) {
	for _, c := range magnitudes() {
		var model strings.Builder
		require.NoError(t, WriteLP(&model, c.Instance))
		cost := parseFloat(t, costLine.FindStringSubmatch(model.String())[1])
		require.True(t, cost >= 1e-3 && cost <= 1e6, "%s: %v", c.Name, cost)
	}

	var model strings.Builder
	require.NoError(t, WriteLP(&model, inUnits(1e6, millionth).Instance))
	require.Contains(t, model.String(), "makespan = objective * 1\n", "times of ordinary size need no factor")
	require.Contains(t, model.String(), "objective: 1 span\n")
}

func TestNamesStayOutAndLinesStayShort(t *testing.T) {
	spec := oracle.Identical(2, 3, slices.Repeat([][2]int64{{1e15 + 1, 1e14}}, 200)...).Spec()
	spec.Jobs[0].Name, spec.Machines[0].Name = "odd\nENDATA", "odd: \\ >= 1"
	for format, write := range writers {
		var model strings.Builder
		require.NoError(t, write(&model, oracle.Must(spec)))
		require.NotContains(t, model.String(), "odd", format)
		for line := range strings.Lines(model.String()) {
			require.Less(t, len(line), 255, format)
		}
	}
}

type fullDisk struct{}

var errFull = errors.New("full")

func (fullDisk) Write([]byte) (int, error) { return 0, errFull }

func TestAWriteErrorIsReturned(t *testing.T) {
	for _, jobs := range []int{1, 1000} {
		for format, write := range writers {
			require.ErrorIs(t, write(fullDisk{}, oracle.Identical(1, 3, slices.Repeat([][2]int64{{2, 1}}, jobs)...)), errFull, format)
		}
	}
}
