package format

import (
	"fmt"
	"io"
	"strconv"

	"github.com/robsched/robsched"
)

// WriteResult writes the JSON result file. It refuses a result whose schedule
// does not fit the instance, or does not have the stated makespan.
func WriteResult(w io.Writer, in *robsched.Instance, result *robsched.Result) error {
	cost, err := evaluate(in, result)
	if err != nil {
		return err
	}
	guarantee := "null"
	if result.Guarantee != 0 {
		guarantee = floatText(result.Guarantee)
	}
	lowest, late := "1", in.HasReadyTimes()
	if late {
		lowest = "2"
	}
	b := []byte("{\n")
	for _, field := range append([][2]string{
		{"version", lowest},
		{"status", strconv.Quote(status(result))},
		{"makespan", timeText(result.Makespan)},
		{"lower_bound", timeText(result.LowerBound)},
		{"gap", floatText(result.Gap())},
		{"makespan_exact", strconv.Quote(result.Makespan.String())},
		{"lower_bound_exact", strconv.Quote(result.LowerBound.String())},
		{"bound_proof", string(appendText(nil, string(result.BoundProof)))},
		{"guarantee", guarantee},
		{"algorithm", string(appendText(nil, result.Algorithm))},
		{"seconds", floatText(float64(result.Elapsed.Microseconds()) / 1e6)},
		{"gamma", strconv.Itoa(in.Gamma())},
	}, optionalFields(in, result)...) {
		b = fmt.Appendf(b, "  %q: %s,\n", field[0], field[1])
	}
	if s := result.Statistics; s != nil {
		b = fmt.Appendf(b, `  "statistics": {"guesses": %d, "outlines": %d, "largest_model": %d, "stage": %s, "bound_stage": %s},`+"\n",
			s.Guesses, s.Outlines, s.LargestModel, appendText(nil, string(s.Stage)), appendText(nil, string(s.BoundStage)))
	}
	b = appendList(append(b, `  "assignment": `...), result.Schedule, func(b []byte, machine int) []byte {
		return strconv.AppendInt(b, int64(machine), 10)
	})
	b = append(b, ",\n  \"machines\": ["...)
	appendName := func(b []byte, job int) []byte { return appendText(b, in.JobName(job)) }
	for i, c := range cost.Machines {
		b = appendText(append(appendItem(b, i), `{"name": `...), in.MachineName(i))
		if b = append(append(b, `, "speed": `...), exactJSON(in.Speed(i))...); late {
			b = append(append(b, `, "ready": `...), exactJSON(in.Ready(i))...)
		}
		b = fmt.Appendf(b, `, "nominal": %s, "worst_case": %s`, timeText(c.Nominal), timeText(c.WorstCase))
		b = appendList(append(b, `, "jobs": `...), c.Jobs, appendName)
		b = append(appendList(append(b, `, "deviating": `...), c.Deviating, appendName), '}')
	}
	if len(in.LabelNames()) > 0 {
		b = append(b, "\n  ],\n  \"labels\": ["...)
		for job := range in.Jobs() {
			b = appendLabels(appendItem(b, job), in.Labels(job))
		}
	}
	_, err = w.Write(append(b, "\n  ]\n}\n"...))
	return err
}

// optionalFields returns the keys that only some results have, with their values as JSON.
func optionalFields(in *robsched.Instance, result *robsched.Result) (fields [][2]string) {
	if unit := in.Display().Unit; unit != "" {
		fields = append(fields, [2]string{"unit", string(appendText(nil, unit))})
	}
	if deadline := result.Deadline; deadline != nil {
		fields = append(fields, [2]string{"deadline", exactJSON(*deadline)}, [2]string{"deadline_met", strconv.FormatBool(result.Makespan.Cmp(*deadline) <= 0)})
	}
	if count := result.Count; count != nil {
		fields = append(fields, [2]string{"machines_needed", strconv.Itoa(count.Needed)}, [2]string{"machines_lower_bound", strconv.Itoa(count.LowerBound)})
	}
	return fields
}

func evaluate(in *robsched.Instance, result *robsched.Result) (robsched.Evaluation, error) {
	cost, err := in.Evaluate(result.Schedule)
	if err == nil && cost.Makespan.Cmp(result.Makespan) != 0 {
		err = fmt.Errorf("the result states a makespan of %v, but its schedule takes %v", result.Makespan, cost.Makespan)
	}
	return cost, err
}

func status(result *robsched.Result) string {
	if result.Optimal() {
		return "optimal"
	}
	return "feasible"
}

func timeText(t robsched.Time) string {
	s, _ := decimalText(t)
	return s
}

func floatText(f float64) string { return strconv.FormatFloat(f, 'f', -1, 64) }
