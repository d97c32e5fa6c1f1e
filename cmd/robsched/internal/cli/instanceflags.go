package cli

import (
	"context"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/format"
)

// instanceFlags override or complete an instance file.
type instanceFlags struct {
	cmd             *cobra.Command
	gamma, machines int
	speeds          string
	columns         []string
	// base holds the options that need no parsing. A command may set Gamma or SolvedAs.
	base format.Options
}

// add registers --gamma, --machines, --speeds and the flags that settle how a table is read.
func (f *instanceFlags) add(cmd *cobra.Command) {
	cmd.Flags().IntVarP(&f.gamma, "gamma", "g", 0, "how many jobs may overrun; overrides the file")
	f.addWithoutGamma(cmd)
}

func (f *instanceFlags) addWithoutGamma(cmd *cobra.Command) {
	f.cmd = cmd
	flags := cmd.Flags()
	flags.IntVarP(&f.machines, "machines", "m", 0, "number of machines; overrides the file")
	flags.StringVar(&f.speeds, "speeds", "", "one speed for each machine, such as 1,1,2.5")

	flags.StringArrayVar(&f.columns, "column", nil, "name a column, as `ROLE=HEADER`; the roles are job, machine, nominal, deviation and worst")
	markTableFlag(cmd, "column")
	for _, flag := range []struct {
		value       *string
		name, usage string
		choices     []string
	}{
		{&f.base.Delimiter, "delimiter", "the character between cells, or tab", []string{",", ";", "tab"}},
		{&f.base.Decimal, "decimal", "the decimal mark: point or comma", []string{"point", "comma"}},
		{&f.base.Encoding, "encoding", "the code page of text that is not Unicode, such as windows-1250", nil},
		{&f.base.Sheet, "sheet", "the sheet of a workbook", nil},
		{&f.base.Totals, "totals", "rows named like totals: skip, or keep as jobs", []string{"skip", "keep"}},
		{&f.base.Clock, "clock", "how to read 1:30: h:mm or m:ss", []string{"h:mm", "m:ss"}},
		{&f.base.TimeUnit, "time-unit", "unit of plain numbers beside durations: ms, s, m, h or d", []string{"ms", "s", "m", "h", "d"}},
	} {
		flags.StringVar(flag.value, flag.name, "", flag.usage)
		markTableFlag(cmd, flag.name)
		completeWith(cmd, flag.name, flag.choices...)
	}
}

// options validates the flags. Notice is left for the caller.
func (f *instanceFlags) options() (format.Options, error) {
	opts, given := f.base, f.cmd.Flags().Changed
	if opts.Gamma == nil && given("gamma") {
		if f.gamma < 0 {
			return opts, usagef("--gamma is %d; it must be 0 or more", f.gamma)
		}
		opts.Gamma = &f.gamma
	}
	if opts.Machines = f.machines; given("machines") && f.machines < 1 {
		return opts, usagef("--machines is %d; at least one is needed", f.machines)
	}
	if given("speeds") {
		for i, text := range strings.Split(f.speeds, ",") {
			speed, err := robsched.ParseTime(strings.TrimSpace(text))
			if err != nil {
				return opts, usagef("--speeds, entry %d: %w", i+1, err)
			}
			if speed.Sign() <= 0 {
				return opts, usagef("--speeds, entry %d: the speed is %v; it must be above zero", i+1, speed)
			}
			opts.Speeds = append(opts.Speeds, speed)
		}
	}
	opts.Columns = map[string]string{}
	for _, column := range f.columns {
		role, header, found := strings.Cut(column, "=")
		if !found {
			return opts, usagef("--column %q must have the form ROLE=HEADER, such as nominal=Hours", column)
		}
		opts.Columns[role] = header
	}
	return opts, nil
}

// readInstance reads a file in any format, or standard input for "-". Its
// error is bad input, and begins with the file's name.
func (a *app) readInstance(ctx context.Context, path string, f *instanceFlags) (*robsched.Instance, error) {
	opts, err := f.options()
	if err != nil {
		return nil, err
	}
	opts.Notice = a.noticeAbout(path)
	return readInput(ctx, a, path, func(r io.Reader) (*robsched.Instance, error) { return format.ReadInstance(r, opts) })
}

// noticeAbout returns a notice function that names an input.
func (a *app) noticeAbout(path string) func(string) {
	return func(text string) { a.notice(inputName(path) + ": " + text) }
}
