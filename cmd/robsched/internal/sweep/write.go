package sweep

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"io"
	"strconv"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/simulate"
)

// version numbers the layout of the JSON.
const version = 1

// record is a row as it is stored. Fields that a result file also has mean the same here.
type record struct {
	Gamma            int            `json:"gamma"`
	Status           string         `json:"status"`
	Makespan         json.Number    `json:"makespan"`
	LowerBound       json.Number    `json:"lower_bound"`
	Gap              float64        `json:"gap"`
	Nominal          json.Number    `json:"nominal_makespan"`
	Unprotected      json.Number    `json:"gamma0_plan_makespan"`
	MakespanExact    string         `json:"makespan_exact"`
	LowerBoundExact  string         `json:"lower_bound_exact"`
	NominalExact     string         `json:"nominal_makespan_exact"`
	UnprotectedExact string         `json:"gamma0_plan_makespan_exact"`
	BoundProof       robsched.Proof `json:"bound_proof"`
	Seconds          float64        `json:"seconds"`
	MeetsDeadline    *bool          `json:"meets_deadline,omitempty"`
	*figures
	Assignment robsched.Schedule `json:"assignment"`
}

func (r Row) record(choice *simulate.Choice, index int, deadline *robsched.Time) record {
	var meets *bool
	if deadline != nil {
		meets = new(r.Makespan.Cmp(*deadline) <= 0)
	}
	var simulated *figures
	if choice != nil {
		simulated = newFigures(choice.Candidates[index].Outcome, deadline)
	}
	status := "feasible"
	if r.Optimal() {
		status = "optimal"
	}
	return record{
		r.Gamma, status, number(r.Makespan), number(r.LowerBound), r.Gap(), number(r.Nominal), number(r.Unprotected),
		r.Makespan.String(), r.LowerBound.String(), r.Nominal.String(), r.Unprotected.String(),
		r.BoundProof, float64(r.Elapsed.Microseconds()) / 1e6, meets, simulated, append(robsched.Schedule{}, r.Schedule...),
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
// itself is a result file. choice and deadline may be nil.
func WriteJSON(w io.Writer, rows []Row, choice *simulate.Choice, deadline *robsched.Time) error {
	head := struct {
		Version     int         `json:"version"`
		Deadline    json.Number `json:"deadline,omitempty"`
		Recommended *int        `json:"recommended_gamma,omitempty"`
		Folds       int         `json:"folds,omitempty"`
		*basis
		Baseline *plan `json:"baseline,omitempty"`
	}{Version: version, Deadline: optional(deadline)}
	if choice != nil {
		head.Recommended, head.Folds, head.basis = &choice.Recommended.Gamma, choice.Folds, newBasis(choice.Basis, choice.Baseline)
		head.Baseline = newPlan(choice.Baseline, deadline)
	}
	b, err := json.MarshalIndent(head, "", "  ")
	if err != nil {
		return err
	}
	b = append(bytes.TrimSuffix(b, []byte("\n}")), ",\n  \"rows\": ["...)
	for i, row := range rows {
		line, err := json.Marshal(row.record(choice, i, deadline))
		if err != nil {
			return err
		}
		if i > 0 {
			b = append(b, ',')
		}
		b = append(append(b, "\n    "...), line...)
	}
	_, err = w.Write(append(b, "\n  ]\n}\n"...))
	return err
}

// WriteCSV writes the rows without their schedules. choice and deadline may be nil.
func WriteCSV(w io.Writer, rows []Row, choice *simulate.Choice, deadline *robsched.Time) error {
	table := make([][]string, 1+len(rows))
	for i, row := range rows {
		table[0] = nil
		add := func(heading, cell string) { table[0], table[1+i] = append(table[0], heading), append(table[1+i], cell) }
		addFloat := func(heading string, value float64) { add(heading, strconv.FormatFloat(value, 'f', -1, 64)) }
		r := row.record(choice, i, deadline)
		add("gamma", strconv.Itoa(r.Gamma))
		add("status", r.Status)
		add("makespan", r.Makespan.String())
		add("lower_bound", r.LowerBound.String())
		add("nominal_makespan", r.Nominal.String())
		add("gamma0_plan_makespan", r.Unprotected.String())
		if deadline != nil {
			add("meets_deadline", strconv.FormatBool(*r.MeetsDeadline))
		}
		if choice == nil {
			continue
		}
		addFloat("mean", r.Mean)
		addFloat("p50", r.P50)
		addFloat("p90", r.P90)
		addFloat("p99", r.P99)
		addFloat("chance_within_makespan", r.WithinMakespan)
		if deadline != nil {
			addFloat("chance_within_deadline", *r.WithinDeadline)
		}
		add("recommended", strconv.FormatBool(r.Gamma == choice.Recommended.Gamma))
	}
	return csv.NewWriter(w).WriteAll(table)
}
