package compact

import (
	"bytes"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/testkit/oracle"
	"github.com/robsched/robsched/lp"
)

var writers = map[string]func(io.Writer, *robsched.Instance) error{"mps": WriteMPS, "lp": WriteLP}

var (
	scaleLine     = regexp.MustCompile(`(?m)^. makespan = objective \* (\S+)$`)
	objectiveLine = regexp.MustCompile(`(?m)^Objective (\S+)`)
	assignLine    = regexp.MustCompile(`(?m)^x_(\d+)_(\d+) (\S+)`)
)

// highs runs the program that is installed beside the library, and returns its solution file.
func highs(t *testing.T, name string, model []byte) string {
	t.Helper()
	lib, err := lp.Load()
	require.NoError(t, err)
	program, err := exec.LookPath(filepath.Join(filepath.Dir(lib.Path), "..", "bin", "highs"))
	if err != nil {
		program = "highs"
	}
	cmd := exec.CommandContext(t.Context(), program, "--options_file", "options", "--solution_file", "solution", name)
	cmd.Dir = t.TempDir()
	// The program in the pip package does not know where its library is.
	cmd.Env = append(os.Environ(), "LD_LIBRARY_PATH="+filepath.Dir(lib.Path), "DYLD_LIBRARY_PATH="+filepath.Dir(lib.Path))
	require.NoError(t, os.WriteFile(filepath.Join(cmd.Dir, name), model, 0o644))
	require.NoError(t, os.WriteFile(filepath.Join(cmd.Dir, "options"), []byte("mip_rel_gap = 0\nthreads = 1\n"), 0o644))
	output, err := cmd.CombinedOutput()
	const warned = 1 // the exit code after a mere warning, as for a model without rows
	require.True(t, err == nil || cmd.ProcessState.ExitCode() == warned, "%v\n%s\n%s", err, output, model)
	solution, err := os.ReadFile(filepath.Join(cmd.Dir, "solution"))
	require.NoError(t, err)
	require.Contains(t, string(solution), "Optimal", "%s\n%s", output, model)
	return string(solution)
}

func parseFloat(t *testing.T, text string) float64 {
	t.Helper()
	x, err := strconv.ParseFloat(text, 64)
	require.NoError(t, err)
	return x
}

func TestHiGHSReadsBackTheOptimum(t *testing.T) {
	cases := oracle.Awkward()
	for seed := range uint64(36) {
		cases = append(cases, oracle.Case{Name: strconv.FormatUint(seed, 10), Instance: oracle.Random(seed, oracle.Kinds[seed%3], 7, 3)})
	}
	for _, unit := range []robsched.Time{robsched.NewTime(1, 100), robsched.NewTime(1, 3), robsched.NewTime(60, 1)} {
		spec := oracle.Uniform(1, []int64{1, 1, 2}, [2]int64{1, 10}, [2]int64{1, 10}, [2]int64{6, 0}, [2]int64{7, 1}).Spec()
		spec.Unit = unit
		cases = append(cases, oracle.Case{Name: "unit " + unit.String(), Instance: oracle.Must(spec)})
	}
	for _, c := range cases {
		for format, write := range writers {
			t.Run(c.Name+"/"+format, func(t *testing.T) {
				var model bytes.Buffer
				require.NoError(t, write(&model, c.Instance))
				solution := highs(t, "model."+format, model.Bytes())
				scale, err := robsched.ParseTime(scaleLine.FindStringSubmatch(model.String())[1])
				require.NoError(t, err)
				optimum := oracle.Optimum(c.Instance).Float64()
				tolerance := 1e-5 * optimum // the program's, summed over a few jobs
				require.InDelta(t, optimum, scale.Float64()*parseFloat(t, objectiveLine.FindStringSubmatch(solution)[1]), tolerance)

				schedule := slices.Repeat(robsched.Schedule{-1}, c.Instance.Jobs())
				for _, x := range assignLine.FindAllStringSubmatch(solution, -1) {
					if parseFloat(t, x[3]) > 0.5 {
						schedule[int(parseFloat(t, x[1]))] = int(parseFloat(t, x[2]))
					}
				}
				cost, err := c.Instance.Evaluate(schedule)
				require.NoError(t, err)
				require.InDelta(t, optimum, cost.Makespan.Float64(), tolerance)
			})
		}
	}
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
