package format

import (
	"io"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/format/internal/sheet"
	"github.com/robsched/robsched/format/internal/text"
	"github.com/robsched/robsched/format/internal/xlsx"
)

// WriteScheduleCSV writes the schedule as a table with one row a job, in input
// order. A name that a spreadsheet would run as a formula gets a leading
// apostrophe.
func WriteScheduleCSV(w io.Writer, in *robsched.Instance, result *robsched.Result) error {
	cost, err := evaluate(in, result)
	if err != nil {
		return err
	}
	var b []byte
	for _, row := range jobRows(in, cost) {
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
// jobs, the machines, and what is proven. Names are stored as text.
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
	machines := [][]sheet.Cell{headerRow("machine", "speed", "job_count", "nominal", "worst_case")}
	for i, c := range cost.Machines {
		machines = append(machines, []sheet.Cell{
			{Text: in.MachineName(i)}, timeCell(in.Speed(i)), numberCell(strconv.Itoa(len(c.Jobs))), timeCell(c.Nominal), timeCell(c.WorstCase),
		})
	}
	summary := [][]sheet.Cell{
		headerRow("field", "value"),
		{{Text: "status"}, {Text: status(result)}},
		{{Text: "makespan"}, timeCell(result.Makespan)},
		{{Text: "lower_bound"}, timeCell(result.LowerBound)},
		{{Text: "gap"}, numberCell(floatText(result.Gap()))},
		{{Text: "bound_proof"}, {Text: string(result.BoundProof)}},
		{{Text: "gamma"}, numberCell(strconv.Itoa(in.Gamma()))},
		{{Text: "algorithm"}, {Text: result.Algorithm}},
	}
	for _, note := range notes {
		summary = append(summary, []sheet.Cell{{Text: "note"}, {Text: note}})
	}
	return xlsx.Write(w,
		xlsx.Table{Name: "Schedule", Rows: jobRows(in, cost)},
		xlsx.Table{Name: "Machines", Rows: machines},
		xlsx.Table{Name: "Summary", Rows: summary})
}

// jobRows returns the header and one row a job, with its times on its machine.
func jobRows(in *robsched.Instance, cost robsched.Evaluation) [][]sheet.Cell {
	const overruns = 4
	rows := make([][]sheet.Cell, 1+in.Jobs())
	rows[0] = headerRow("job", "machine", "nominal", "deviation", "overruns_in_worst_case", "machine_worst_case")
	for machine, c := range cost.Machines {
		worstCase := timeCell(c.WorstCase)
		for _, job := range c.Jobs {
			rows[1+job] = []sheet.Cell{
				{Text: in.JobName(job)},
				{Text: in.MachineName(machine)},
				timeCell(in.Time(machine, in.Nominal(machine, job))),
				timeCell(in.Time(machine, in.Deviation(machine, job))),
				overruns: {Text: "no"},
				worstCase,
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
