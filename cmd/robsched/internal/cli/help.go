package cli

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// tableFlag annotates the flags that only an ambiguous table needs. The help
// lists them apart, so that they do not bury a command's own.
const tableFlag = "table"

func markTableFlag(cmd *cobra.Command, name string) {
	cmd.Flags().Lookup(name).Annotations = map[string][]string{tableFlag: nil}
}

// usage writes the part of --help that follows a command's description.
func (a *app) usage(cmd *cobra.Command) error {
	var b strings.Builder
	section := func(title, body string) {
		if body != "" {
			fmt.Fprintf(&b, "%s:\n%s\n\n", title, strings.TrimRight(body, "\n"))
		}
	}
	var commands strings.Builder
	for _, sub := range cmd.Commands() {
		if sub.IsAvailableCommand() {
			fmt.Fprintf(&commands, "  %-11s %s\n", sub.Name(), sub.Short)
		}
	}
	use := cmd.UseLine()
	switch {
	case commands.Len() == 0:
	case cmd.Use == cmd.Name():
		use = cmd.CommandPath() + " COMMAND"
	default: // it takes arguments of its own as well
		use += "\n  " + cmd.CommandPath() + " COMMAND"
	}
	section("Usage", "  "+use)
	section("Commands", commands.String())
	section("Examples", cmd.Example)

	own, table := pflag.NewFlagSet("", pflag.ContinueOnError), pflag.NewFlagSet("", pflag.ContinueOnError)
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		if _, marked := flag.Annotations[tableFlag]; marked {
			table.AddFlag(flag)
		} else {
			own.AddFlag(flag)
		}
	})
	columns := a.columns(a.stdout)
	section("Flags", own.FlagUsagesWrapped(columns))
	section("Flags for a table that can be read in more than one way", table.FlagUsagesWrapped(columns))
	if commands.Len() > 0 {
		fmt.Fprintf(&b, "Run '%s COMMAND --help' for a command's flags and examples.\n\n", cmd.CommandPath())
	}
	_, err := io.WriteString(cmd.OutOrStderr(), strings.TrimSuffix(b.String(), "\n"))
	return err
}
