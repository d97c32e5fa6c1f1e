package cli

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/robsched/robsched/lp"
)

func (a *app) setupCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "setup",
		Short: "Install the HiGHS solver, and print its version and place",
		Long: `Make the HiGHS solver available, and print its version and where it is.

It is installed with Python's pip, or with uv, into your cache folder; no Python
environment changes. Running setup again is safe. To use a library of your own
instead, set ROBSCHED_HIGHS to its path.

Without HiGHS, verify and the algorithms auto and heuristic still work.`,
		Example: `  robsched setup
  ROBSCHED_HIGHS=/opt/highs/lib/libhighs.so robsched setup`,
		Args: needArgs(),
		RunE: func(cmd *cobra.Command, _ []string) error {
			log := a.stderr
			if a.quiet {
				log = io.Discard
			}
			library, err := lp.Setup(cmd.Context(), log)
			if err != nil {
				return err
			}
			_, err = fmt.Fprintf(a.stdout, "HiGHS %s at %s\n", library.Version, printable(library.Path))
			return err
		},
	}
	a.addQuiet(cmd)
	return cmd
}
