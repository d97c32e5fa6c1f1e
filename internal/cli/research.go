package cli

import "github.com/spf13/cobra"

// researchCommands returns generate, audit and batch.
func researchCommands(a *app) []*cobra.Command {
	return nil
}
