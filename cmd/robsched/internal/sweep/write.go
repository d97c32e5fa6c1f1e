package sweep

import (
	"encoding/csv"
	"encoding/json"
	"io"
	"strconv"

	"github.com/robsched/robsched"
)

// version numbers the layout of the JSON.
const version = 1

// record is a row as it is stored. Fields that a result file also has mean the same here.
type record struct {
	Gamma            int               `json:"gamma"`
	Status           string            `json:"status"`
	Makespan         json.Number       `json:"makespan"`
	LowerBound       json.Number       `json:"lower_bound"`
	Gap              float64           `json:"gap"`
	Nominal          json.Number       `json:"nominal_makespan"`
	Unprotected      json.Number       `json:"gamma0_plan_makespan"`
	MakespanExact    string            `json:"makespan_exact"`
	LowerBoundExact  string            `json:"lower_bound_exact"`
	NominalExact     string            `json:"nominal_makespan_exact"`
	UnprotectedExact string            `json:"gamma0_plan_makespan_exact"`
	BoundProof       robsched.Proof    `json:"bound_proof"`
	Seconds          float64           `json:"seconds"`
	Assignment       robsched.Schedule `json:"assignment"`
}

func (r Row) record() record {
	status := "feasible"
	if r.Optimal() {
		status = "optimal"
	}
	return record{
		r.Gamma, status, number(r.Makespan), number(r.LowerBound), r.Gap(), number(r.Nominal), number(r.Unprotected),
		r.Makespan.String(), r.LowerBound.String(), r.Nominal.String(), r.Unprotected.String(),
		r.BoundProof, float64(r.Elapsed.Microseconds()) / 1e6, append(robsched.Schedule{}, r.Schedule...),
	}
}

// number keeps a whole number whole, even past the precision of a float64.
func number(t robsched.Time) json.Number {
	if t.Rat().IsInt() {
		return json.Number(t.String())
	}
	return json.Number(strconv.FormatFloat(t.Float64(), 'f', -1, 64))
}

// WriteJSON writes {"version": 1, "rows": [...]}, one row a line. A row by
// itself is a result file.
func WriteJSON(w io.Writer, rows []Row) error {
	b := []byte("{\n  \"version\": " + strconv.Itoa(version) + ",\n  \"rows\": [")
	for i, row := range rows {
		line, err := json.Marshal(row.record())
		if err != nil {
			return err
		}
		if i > 0 {
			b = append(b, ',')
		}
		b = append(append(b, "\n    "...), line...)
	}
	_, err := w.Write(append(b, "\n  ]\n}\n"...))
	return err
}

// WriteCSV writes the rows without their schedules.
func WriteCSV(w io.Writer, rows []Row) error {
	table := [][]string{{"gamma", "status", "makespan", "lower_bound", "nominal_makespan", "gamma0_plan_makespan"}}
	for _, row := range rows {
		r := row.record()
		table = append(table, []string{
			strconv.Itoa(r.Gamma), r.Status, r.Makespan.String(), r.LowerBound.String(), r.Nominal.String(), r.Unprotected.String(),
		})
	}
	return csv.NewWriter(w).WriteAll(table)
}
