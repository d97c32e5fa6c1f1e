package cli

import (
	"github.com/spf13/cobra"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/gen"
)

// researchCommands returns generate, audit and batch.
func researchCommands(a *app) []*cobra.Command {
	return []*cobra.Command{a.generateCommand()}
}

// completeFamilies offers the choices of --family and --kind.
func completeFamilies(cmd *cobra.Command) {
	var families []string
	for _, f := range gen.Families(robsched.Unrelated) {
		families = append(families, string(f))
	}
	completeWith(cmd, "family", families...)
	completeWith(cmd, "kind", string(robsched.Identical), string(robsched.Uniform), string(robsched.Unrelated))
}

// refuseBeside is an error if one of the flags was given, since other makes it meaningless.
func refuseBeside(cmd *cobra.Command, other string, flags ...string) error {
	for _, flag := range flags {
		if cmd.Flags().Changed(flag) {
			return usagef("--%s has no meaning together with %s", flag, other)
		}
	}
	return nil
}
