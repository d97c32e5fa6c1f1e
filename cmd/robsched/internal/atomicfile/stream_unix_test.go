//go:build unix

package atomicfile_test

import (
	"fmt"
	"io"
	"os"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched/cmd/robsched/internal/atomicfile"
)

func TestPipeIsWrittenInPlace(t *testing.T) {
	r, w, err := os.Pipe()
	require.NoError(t, err)
	require.NoError(t, atomicfile.Write(fmt.Sprintf("/dev/fd/%d", w.Fd()), text("through")))
	require.NoError(t, w.Close())
	got, err := io.ReadAll(r)
	require.NoError(t, err)
	require.Equal(t, "through", string(got))
	require.NoError(t, r.Close())
}
