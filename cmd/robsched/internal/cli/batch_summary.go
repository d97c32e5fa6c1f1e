package cli

import (
	"cmp"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/robsched/robsched/cmd/robsched/internal/batch"
)

var summaryFormats = []string{"table", "csv", "markdown", "latex"}

type summaryFlags struct{ format, by, values, output string }

func (a *app) summaryCommand() *cobra.Command {
	var f summaryFlags
	cmd := &cobra.Command{
		Use:   "summary LOG...",
		Short: "Tabulate one or more logs",
		Long: `Tabulate the newest record of each run in the logs. A LOG stands for its
shards' logs too.

A ratio is the makespan over the optimum, where the logs or a values file settle
the optimum. A values file has the tab-separated columns file, lower and upper;
by default it is the values.tsv beside each instance. Each result that
contradicts it, or another result, is named on standard error.`,
		Example: `  robsched batch summary results.jsonl
  robsched batch summary results.jsonl --by instance -o baseline.csv
  robsched batch summary old.jsonl new.jsonl --values values.tsv --format markdown`,
		Args: needSome("LOG"),
		RunE: func(_ *cobra.Command, args []string) error { return a.summary(args, f) },
	}
	flags := cmd.Flags()
	flags.StringVar(&f.format, "format", "", strings.Join(summaryFormats, ", ")+" (default: by the extension of -o, else table)")
	flags.StringVar(&f.by, "by", "algorithm", "one row for each algorithm, or for each instance and algorithm: algorithm or instance")
	flags.Var((*fileValue)(&f.values), "values", "compare with the bounds on the optima in `FILE`")
	flags.VarP((*fileValue)(&f.output), "output", "o", "write to `FILE` instead of standard output")
	completeWith(cmd, "format", summaryFormats...)
	completeWith(cmd, "by", "algorithm", "instance")
	return cmd
}

func (a *app) summary(args []string, f summaryFlags) error {
	byExtension := map[string]string{".csv": "csv", ".md": "markdown", ".tex": "latex"}
	f.format = cmp.Or(f.format, byExtension[strings.ToLower(filepath.Ext(f.output))], "table")
	switch {
	case !slices.Contains(summaryFormats, f.format):
		return usagef("--format is %q; choose from %s", f.format, strings.Join(summaryFormats, ", "))
	case f.by != "algorithm" && f.by != "instance":
		return usagef("--by is %q; choose algorithm or instance", f.by)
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
	if f.by == "instance" {
		return a.deliverSummary(summary, summary.ByInstance(), f.format, f.output)
	}
	return a.deliverSummary(summary, summary.ByAlgorithm(), f.format, f.output)
}

func (a *app) deliverSummary(s *batch.Summary, t batch.Table, format, output string) error {
	write := map[string]func(io.Writer) error{
		"csv": t.WriteCSV, "markdown": t.WriteMarkdown, "latex": t.WriteLaTeX,
		"table": func(w io.Writer) error { return writeAligned(w, t) },
	}
	err := a.writeOutput(output, write[format])
	for _, text := range slices.Concat(s.Remarks, s.Conflicts) {
		a.notice(text)
	}
	return err
}

func writeAligned(w io.Writer, t batch.Table) error {
	rows := [][]string{t.Header}
	for _, row := range t.Rows {
		shown := make([]string, len(row))
		for i, cell := range row {
			shown[i] = cmp.Or(printable(cell), "-")
		}
		rows = append(rows, shown)
	}
	lines := align(rows, strings.Repeat("l", t.TextColumns)+strings.Repeat("r", len(t.Header)-t.TextColumns))
	_, err := io.WriteString(w, strings.Join(lines, "\n")+"\n")
	return err
}
