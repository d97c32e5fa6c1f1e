package ratiotest

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/testkit/oracle"
	"github.com/robsched/robsched/lp"
)

// WithoutHiGHS checks that the algorithms pass on the error of a missing library. It
// runs the calling test again in a new process, since a library stays loaded.
func WithoutHiGHS(t *testing.T, algorithms ...robsched.Algorithm) {
	t.Helper()
	const marker = "ROBSCHED_TEST_WITHOUT_HIGHS"
	if os.Getenv(marker) == "" {
		child := exec.CommandContext(t.Context(), os.Args[0], "-test.v", "-test.run=^"+t.Name()+"$")
		child.Env = append(os.Environ(), marker+"=1", "ROBSCHED_HIGHS="+filepath.Join(t.TempDir(), "absent"))
		output, err := child.CombinedOutput()
		require.NoError(t, err, "%s", output)
		require.Contains(t, string(output), "--- PASS: "+t.Name())
		return
	}
	for _, algorithm := range algorithms {
		_, err := algorithm(t.Context(), oracle.Identical(0, 2, [2]int64{1, 0}), robsched.Options{})
		require.ErrorIs(t, err, lp.ErrUnavailable)
		require.NotErrorIs(t, err, robsched.ErrUnsupported)
	}
}
