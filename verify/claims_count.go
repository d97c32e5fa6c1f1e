package verify

import (
	"fmt"
	"strconv"

	"github.com/robsched/robsched"
)

// CheckCount is like [Claims.Check] for the result of a search for the fewest machines.
// needed is how many the caller has established to be necessary for the claimed
// deadline, usually with [Certificate.CheckCount]; pass 0 for none.
func (c Claims) CheckCount(in *robsched.Instance, needed int) Verdict {
	return c.check(in, robsched.Time{}, needed)
}

func (k claimCheck) deadlineMet() (Outcome, string) {
	if k.Deadline == nil {
		return Unchecked, "no deadline is stated"
	}
	if met := k.makespan.Cmp(*k.Deadline) <= 0; met != *k.DeadlineMet {
		return False, fmt.Sprintf("it says %t, but the makespan is %v and the deadline %v", *k.DeadlineMet, k.makespan, *k.Deadline)
	}
	return Confirmed, strconv.FormatBool(*k.DeadlineMet)
}

// machinesUsed counts the machines up to the last one with a job.
func (k claimCheck) machinesUsed() (used int) {
	for _, machine := range k.Assignment {
		used = max(used, machine+1)
	}
	return used
}

func (k claimCheck) machinesNeeded() (Outcome, string) {
	switch needed := *k.MachinesNeeded; {
	case k.Deadline == nil:
		return False, "no deadline is stated"
	case k.makespan.Cmp(*k.Deadline) > 0:
		return False, fmt.Sprintf("the makespan %v misses the deadline %v", k.makespan, *k.Deadline)
	case needed != k.machinesUsed():
		return False, fmt.Sprintf("it says %d, but the schedule takes %d", needed, k.machinesUsed())
	case needed < k.needed:
		return False, fmt.Sprintf("it says %d, but %d are proven to be needed", needed, k.needed)
	default:
		return Confirmed, fmt.Sprintf("%d meet the deadline %v", needed, *k.Deadline)
	}
}

func (k claimCheck) machinesBound() (Outcome, string) {
	switch bound := *k.MachinesLowerBound; {
	case k.Deadline != nil && k.makespan.Cmp(*k.Deadline) <= 0 && bound > k.machinesUsed():
		return False, fmt.Sprintf("%d is above the %d machines of this very schedule", bound, k.machinesUsed())
	case bound <= k.needed:
		return Confirmed, strconv.Itoa(bound)
	case k.needed == 0:
		return Unchecked, fmt.Sprintf("%d, but no bound is proven", bound)
	default:
		return Unchecked, fmt.Sprintf("%d, but only a bound of %d is proven", bound, k.needed)
	}
}
