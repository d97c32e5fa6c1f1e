package cli

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/robsched/robsched"
)

// instanceFlags override or complete an instance file.
type instanceFlags struct {
	cmd             *cobra.Command
	gamma, machines int
	speeds          string
}

// add registers --gamma, --machines, --speeds and the flags that settle how a table is read.
func (f *instanceFlags) add(cmd *cobra.Command) {
	f.cmd = cmd
	flags := cmd.Flags()
	flags.IntVarP(&f.gamma, "gamma", "g", 0, "how many jobs may overrun; overrides the file")
	flags.IntVarP(&f.machines, "machines", "m", 0, "number of identical machines; overrides the file")
	flags.StringVar(&f.speeds, "speeds", "", "one speed for each machine, such as 1,1,2.5")
}

// readInstance reads a file in any format, or standard input for "-". Its
// error is bad input, and begins with the file's name.
func (a *app) readInstance(ctx context.Context, path string, f *instanceFlags) (*robsched.Instance, error) {
	return nil, errors.New("reading instances is not part of this build")
}
