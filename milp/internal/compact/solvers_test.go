package compact

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched/lp"
)

// solver is a program that reads an exported model and writes the file "solution".
type solver struct {
	// command solves the file "model.mps" or "model.lp".
	command func(t *testing.T, format string) *exec.Cmd
	// objective matches an optimal solution only. assigned gives J, I and the value of x_J_I.
	objective, assigned *regexp.Regexp
}

var solvers = map[string]solver{
	"highs": {highs, regexp.MustCompile(`(?ms)^Optimal$.*?^Objective (\S+)`), regexp.MustCompile(`(?m)^x_(\d+)_(\d+) (\S+)`)},
	"cbc": {
		func(t *testing.T, format string) *exec.Cmd {
			return exec.CommandContext(t.Context(), installed(t, "cbc"), "model."+format, "solve", "solution", "solution")
		},
		regexp.MustCompile(`^Optimal - objective value (\S+)`), regexp.MustCompile(` x_(\d+)_(\d+) +(\S+)`),
	},
	"glpk": {
		func(t *testing.T, format string) *exec.Cmd {
			flag := map[string]string{"mps": "--freemps", "lp": "--lp"}[format]
			return exec.CommandContext(t.Context(), installed(t, "glpsol"), flag, "model."+format, "--output", "solution")
		},
		regexp.MustCompile(`Status: +(?:INTEGER )?OPTIMAL\nObjective: +objective = (\S+)`), regexp.MustCompile(` x_(\d+)_(\d+) +\* +(\S+)`),
	},
}

// installed finds a program. Without it, the test is skipped, or fails in CI.
func installed(t *testing.T, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		report := t.Skipf
		if os.Getenv("CI") == "true" {
			report = t.Fatalf
		}
		report("%v; run scripts/install-test-solvers", err)
	}
	return path
}

// highs runs the program that is installed beside the library.
func highs(t *testing.T, format string) *exec.Cmd {
	t.Helper()
	lib, err := lp.Load()
	require.NoError(t, err)
	folder := filepath.Dir(lib.Path)
	program, err := exec.LookPath(filepath.Join(folder, "..", "bin", "highs"))
	if err != nil {
		program = "highs"
	}
	options := filepath.Join(t.TempDir(), "options")
	require.NoError(t, os.WriteFile(options, []byte("mip_rel_gap = 0\nthreads = 1\n"), 0o644))
	cmd := exec.CommandContext(t.Context(), program, "--options_file", options, "--solution_file", "solution", "model."+format)
	// The program in the pip package does not know where its library is.
	cmd.Env = append(os.Environ(), "LD_LIBRARY_PATH="+folder, "DYLD_LIBRARY_PATH="+folder)
	return cmd
}

// solve returns the optimal objective and the solution file.
func (s solver) solve(t *testing.T, format string, model []byte) (float64, string) {
	t.Helper()
	cmd := s.command(t, format)
	cmd.Dir = t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(cmd.Dir, "model."+format), model, 0o644))
	// The solution is the judge, since HiGHS exits with 1 after a mere warning.
	output, failure := cmd.CombinedOutput()
	solution, err := os.ReadFile(filepath.Join(cmd.Dir, "solution"))
	require.NoError(t, err, "%v\n%s\n%s", failure, output, model)
	objective := s.objective.FindSubmatch(solution)
	require.NotNil(t, objective, "%s\n%s\n%s", output, solution, model)
	return parseFloat(t, string(objective[1])), string(solution)
}
