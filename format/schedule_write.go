package format

import (
	"cmp"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/format/internal/sheet"
	"github.com/robsched/robsched/format/internal/text"
	"github.com/robsched/robsched/format/internal/xlsx"
)

// WriteScheduleCSV writes the schedule as a table with one row a job, in input
// order, with its labels last. Times are plain numbers. A name that a spreadsheet would run as a formula gets a leading
// apostrophe.
func WriteScheduleCSV(w io.Writer, in *robsched.Instance, result *robsched.Result) error {
	cost, err := evaluate(in, result)
	if err != nil {
		return err
	}
	var b []byte
	for _, row := range jobRows(in, cost, timeCell) {
		for _, cell := range row {
			b = append(append(b, csvCell(cell.Text)...), ',')
		}
		b[len(b)-1] = '\n'
	}
	if utf8.RuneCount(b) != len(b) {
		b = append([]byte("\ufeff"), b...) // without the mark, Excel assumes a legacy code page
	}
	_, err = w.Write(b)
	return err
}

func csvCell(s string) string {
	first, _ := utf8.DecodeRuneInString(text.Trim(s))
	if strings.ContainsRune("=+-@\uff1d\uff0b\uff0d\uff20", first) || strings.IndexAny(s, "\t\r\n") == 0 {
		s = "'" + s
	}
	// Semicolons and tabs are quoted too, since some spreadsheets split there.
	if strings.ContainsAny(s, ",;\t\"\r\n") || s != text.Trim(s) {
		s = `"` + strings.ReplaceAll(s, `"`, `""`) + `"`
	}
	return s
}

// WriteScheduleXLSX writes the schedule as a workbook with three sheets: the
// jobs, the machines, and what is proven. Names and labels are stored as
// text. Times that the instance shows as a clock are stored as durations.
func WriteScheduleXLSX(w io.Writer, in *robsched.Instance, result *robsched.Result) error {
	return WriteScheduleXLSXWithNotes(w, in, result, nil)
}

// WriteScheduleXLSXWithNotes is [WriteScheduleXLSX], with notes at the end of the
// summary, such as those that [Options.Notice] received.
func WriteScheduleXLSXWithNotes(w io.Writer, in *robsched.Instance, result *robsched.Result, notes []string) error {
	cost, err := evaluate(in, result)
	if err != nil {
		return err
	}
	shown, display := timeCell, in.Display()
	if display.Clock != "" {
		shown = func(t robsched.Time) sheet.Cell { return sheet.Cell{Text: timeText(t), Kind: sheet.Seconds} }
	}
	machines, late := [][]sheet.Cell{headerRow("machine", "speed", "job_count", "nominal", "worst_case")}, in.HasReadyTimes()
	if late {
		machines[0] = append(machines[0], sheet.Cell{Text: "ready"})
	}
	for i, c := range cost.Machines {
		row := []sheet.Cell{{Text: in.MachineName(i)}, timeCell(in.Speed(i)), numberCell(strconv.Itoa(len(c.Jobs))), shown(c.Nominal), shown(c.WorstCase), shown(in.Ready(i))}
		machines = append(machines, row[:len(machines[0])])
	}
	summary := [][]sheet.Cell{
		headerRow("field", "value"),
		{{Text: "status"}, {Text: status(result)}},
		{{Text: "makespan"}, shown(result.Makespan)},
		{{Text: "lower_bound"}, shown(result.LowerBound)},
		{{Text: "gap"}, numberCell(floatText(result.Gap()))},
		{{Text: "bound_proof"}, {Text: string(result.BoundProof)}},
		{{Text: "gamma"}, numberCell(strconv.Itoa(in.Gamma()))},
		{{Text: "algorithm"}, {Text: result.Algorithm}},
	}
	for _, field := range optionalFields(in, result) {
		value := numberCell(field[1])
		switch field[0] {
		case "unit":
			value = sheet.Cell{Text: cmp.Or(display.Clock, display.Unit)}
		case "deadline":
			value = shown(*result.Deadline)
		case "deadline_met":
			value = sheet.Cell{Text: map[string]string{"true": "yes", "false": "no"}[field[1]]}
		}
		summary = append(summary, []sheet.Cell{{Text: field[0]}, value})
	}
	for _, note := range notes {
		summary = append(summary, []sheet.Cell{{Text: "note"}, {Text: note}})
	}
	minutes := display.Clock == "m:ss"
	return xlsx.Write(w,
		xlsx.Table{Name: "Schedule", Rows: jobRows(in, cost, shown), Minutes: minutes},
		xlsx.Table{Name: "Machines", Rows: machines, Minutes: minutes},
		xlsx.Table{Name: "Summary", Rows: summary, Minutes: minutes})
}

// jobRows returns the header and one row a job, with its times on its machine.
func jobRows(in *robsched.Instance, cost robsched.Evaluation, shown func(robsched.Time) sheet.Cell) [][]sheet.Cell {
	const overruns = 4
	header, columnOf := []string{"job", "machine", "nominal", "deviation", "overruns_in_worst_case", "machine_worst_case"}, map[string]int{}
	for _, name := range in.LabelNames() {
		columnOf[name] = len(header)
		for slices.ContainsFunc(header, func(taken string) bool { return strings.EqualFold(taken, name) }) {
			name += " (input)"
		}
		header = append(header, name)
	}
	rows := make([][]sheet.Cell, 1+in.Jobs())
	rows[0] = headerRow(header...)
	for machine, c := range cost.Machines {
		worstCase := shown(c.WorstCase)
		for _, job := range c.Jobs {
			rows[1+job] = append(make([]sheet.Cell, 0, len(header)),
				sheet.Cell{Text: in.JobName(job)}, sheet.Cell{Text: in.MachineName(machine)},
				shown(in.Time(machine, in.Nominal(machine, job))), shown(in.Time(machine, in.Deviation(machine, job))),
				sheet.Cell{Text: "no"}, worstCase)[:len(header)]
			for _, label := range in.Labels(job) {
				rows[1+job][columnOf[label.Name]].Text = label.Text
			}
		}
		for _, job := range c.Deviating {
			rows[1+job][overruns].Text = "yes"
		}
	}
	return rows
}

func headerRow(names ...string) []sheet.Cell {
	row := make([]sheet.Cell, len(names))
	for i, name := range names {
		row[i].Text = name
	}
	return row
}

func numberCell(s string) sheet.Cell { return sheet.Cell{Text: s, Kind: sheet.Number} }

func timeCell(t robsched.Time) sheet.Cell { return numberCell(timeText(t)) }
