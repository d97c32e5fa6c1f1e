package cli

import (
	"fmt"
	"sync"

	"github.com/spf13/cobra"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/gen"
)

// researchCommands returns generate, audit and batch.
func researchCommands(a *app) []*cobra.Command {
	return []*cobra.Command{a.generateCommand(), a.auditCommand(), a.batchCommand()}
}

// completeFamilies offers the choices of --family and --kind.
func completeFamilies(cmd *cobra.Command) {
	var families []string
	for _, f := range append(gen.Families(robsched.Unrelated), gen.TightFamilies()...) {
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

// needSome accepts one or more arguments.
func needSome(name string) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		if len(args) == 0 {
			return fmt.Errorf("missing %s", name)
		}
		return nil
	}
}

// noticeOnce returns a notice function for many runs, which says each thing once.
func (a *app) noticeOnce() func(string) {
	var said sync.Map
	return func(text string) {
		if _, again := said.LoadOrStore(text, true); !again {
			a.notice(text)
		}
	}
}
