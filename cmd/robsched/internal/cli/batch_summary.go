package cli

import (
	"cmp"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/robsched/robsched/cmd/robsched/internal/batch"
)

var summaryFormats = []string{"table", "csv", "markdown", "latex"}

type summaryFlags struct {
	format, family, values, output string
	layout                         batch.Layout
}

func (a *app) summaryCommand() *cobra.Command {
	var f summaryFlags
	groupColumns, instanceColumns := batch.ColumnNames()
	cmd := &cobra.Command{
		Use:   "summary LOG...",
		Short: "Tabulate one or more logs",
		Long: `Tabulate the newest record of each run in the logs. A LOG stands for its
shards' logs too.

A ratio is the makespan over the optimum, where the logs or a values file settle
the optimum. A values file has the tab-separated columns file, lower and upper;
by default it is the values.tsv beside each instance. Each result that
contradicts it, or another result, is named on standard error, and so are runs
that are missing.

Rows by family, size, kind or gamma have the algorithms side by side. A family
is an instance's folder and its name up to the first number.

Columns:
  ` + strings.Join(groupColumns[:7], ", ") + `,
  ` + strings.Join(groupColumns[7:], ", ") + `
Columns with --by instance:
  ` + strings.Join(instanceColumns, ", "),
		Example: `  robsched batch summary results.jsonl
  robsched batch summary results.jsonl --by instance -o baseline.csv
  robsched batch summary results.jsonl --by family,size --columns mean-ratio,median-s -o table.tex
  robsched batch summary old.jsonl new.jsonl --values values.tsv --format markdown`,
		Args: needSome("LOG"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if by := f.layout.By; !cmd.Flags().Changed("side-by-side") {
				f.layout.SideBySide = len(by) > 0 && !slices.Contains(by, "algorithm") && !slices.Contains(by, "instance")
			}
			return a.summary(args, f)
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&f.format, "format", "", strings.Join(summaryFormats, ", ")+" (default: by the extension of -o, else table)")
	flags.StringSliceVar(&f.layout.By, "by", []string{"algorithm"}, "group the rows by a `LIST` from "+strings.Join(batch.Groupings, ","))
	flags.BoolVar(&f.layout.SideBySide, "side-by-side", false, "give each algorithm columns, not rows (default unless --by has algorithm or instance)")
	flags.StringSliceVar(&f.layout.Columns, "columns", nil, "show this `LIST` of columns")
	flags.StringVar(&f.family, "family-pattern", "", "an instance's family is the first group of this `REGEXP` in its name, or all that it matches")
	flags.Var((*fileValue)(&f.values), "values", "compare with the bounds on the optima in `FILE`")
	flags.VarP((*fileValue)(&f.output), "output", "o", "write to `FILE` instead of standard output")
	completeWith(cmd, "format", summaryFormats...)
	completeWith(cmd, "by", batch.Groupings...)
	completeWith(cmd, "columns", slices.Concat(groupColumns, instanceColumns)...)
	return cmd
}

func (a *app) summary(args []string, f summaryFlags) error {
	byExtension := map[string]string{".csv": "csv", ".md": "markdown", ".tex": "latex"}
	f.format = cmp.Or(f.format, byExtension[strings.ToLower(filepath.Ext(f.output))], "table")
	if !slices.Contains(summaryFormats, f.format) {
		return usagef("--format is %q; choose from %s", f.format, strings.Join(summaryFormats, ", "))
	}
	if f.family != "" {
		var err error
		if f.layout.Family, err = regexp.Compile(f.family); err != nil {
			return usagef("--family-pattern: %w", err)
		}
	}
	var paths []string
	for _, arg := range args {
		found, err := batch.Logs(arg)
		if err != nil || len(found) == 0 {
			return usagef("%s: there is no such log, and no shard of it", arg)
		}
		paths = append(paths, found...)
	}
	if err := a.checkOutputs(append([]string{f.values}, paths...), f.output); err != nil {
		return err
	}
	logs := make([][]batch.Record, len(paths))
	for i, path := range paths {
		var err error
		if logs[i], err = batch.ReadLog(path, a.notice); err != nil {
			return badInput(err)
		}
	}
	summary, err := batch.Summarize(logs, f.values)
	if err != nil {
		return badInput(err)
	}
	summary.NoteMissing(paths)
	if f.layout.SideBySide {
		summary.NoteUnsolved()
	}
	return a.deliverSummary(summary, f.layout, f.format, f.output)
}

func (a *app) deliverSummary(s *batch.Summary, layout batch.Layout, format, output string) error {
	t, err := s.Table(layout)
	if err != nil {
		return badInput(err)
	}
	write := map[string]func(io.Writer) error{
		"csv": t.WriteCSV, "markdown": t.WriteMarkdown, "latex": t.WriteLaTeX,
		"table": func(w io.Writer) error { return writeAligned(w, t) },
	}
	err = a.writeOutput(output, write[format])
	for _, text := range slices.Concat(s.Remarks, s.Conflicts) {
		a.notice(text)
	}
	return err
}

func writeAligned(w io.Writer, t batch.Table) error {
	rows, alignments := t.Escaped(printable), ""
	for j, c := range t.Columns {
		alignments += c.Alignment()
		for _, row := range rows {
			row[j] = cmp.Or(row[j], "-")
		}
	}
	lines := align(rows, alignments)
	_, err := io.WriteString(w, strings.Join(lines, "\n")+"\n")
	return err
}
