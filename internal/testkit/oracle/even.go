package oracle

import (
	"fmt"
	"slices"

	"github.com/robsched/robsched"
)

// CheckEven returns an error if some move or swap would lower the longer of its two machines.
func CheckEven(in *robsched.Instance, s robsched.Schedule) error {
	before, err := in.Evaluate(s)
	if err != nil {
		return err
	}
	try := func(changed robsched.Schedule, a, b int) bool {
		longer := func(e robsched.Evaluation) robsched.Time {
			return slices.MaxFunc([]robsched.Time{e.Machines[a].WorstCase, e.Machines[b].WorstCase}, robsched.Time.Cmp)
		}
		after, err := in.Evaluate(changed)
		return err == nil && longer(after).Cmp(longer(before)) < 0
	}
	for job, a := range s {
		for b := range in.Machines() {
			changed := slices.Clone(s)
			if changed[job] = b; try(changed, a, b) {
				return fmt.Errorf("job %d should move to machine %d in %v", job, b, s)
			}
		}
		for other, b := range s[:job] {
			changed := slices.Clone(s)
			if changed[job], changed[other] = b, a; a != b && try(changed, a, b) {
				return fmt.Errorf("jobs %d and %d should be swapped in %v", job, other, s)
			}
		}
	}
	return nil
}
