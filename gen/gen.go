// Package gen builds instances: seeded random families, instances with a
// planted optimum, worst cases of the approximation algorithms, and the 3-SAT
// construction of Bougeret, Jansen, Poss and Rohwedder.
//
// One [Config] gives one instance on every platform and in every release, so a
// paper can cite an instance by its settings.
package gen

import (
	"fmt"
	"slices"
	"strings"

	"github.com/robsched/robsched"
)

// Family names a distribution of times. All times are whole numbers, and all
// ranges are drawn uniformly. Uniform machines have speeds in 2..5. Unrelated
// machines each draw their own times, unless the family says otherwise.
type Family string

// The families.
const (
	// Independent has nominal times and deviations in 1..100.
	Independent Family = "independent"
	// Proportional has nominal times in 1..100, and deviations of 20% to 60%
	// of them, at least 1.
	Proportional Family = "proportional"
	// Narrow has nominal times in 200..1000 and deviations in 10..500.
	Narrow Family = "narrow"
	// HeavyTailed has roughly log-normal nominal times with median 43, and
	// deviations that are a roughly exponential share of them with mean 50%.
	// Both stop at 150, so that one job does not decide the optimum.
	HeavyTailed Family = "heavy-tailed"
	// Correlated adds 0..20, on each unrelated machine, to a job's base times
	// in 1..100. On other machines the deviation is the nominal time plus 0..20.
	Correlated Family = "correlated"
	// Restricted has the times of Independent, the same on the 2 to 5 machines
	// that may run the job. It exists only for unrelated machines.
	Restricted Family = "restricted"
	// Planted hides a schedule that is known to be optimal. See [Plant].
	Planted Family = "planted"
)

// Families lists the random families that exist for a kind of machines.
func Families(kind robsched.Kind) []Family {
	families := []Family{Independent, Proportional, Narrow, HeavyTailed, Correlated, Planted}
	if kind == robsched.Unrelated {
		families = append(families, Restricted)
	}
	return families
}

// The limits keep a slip of the finger, or a short file, from filling memory.
const (
	maxJobs     = 1_000_000
	maxMachines = 100_000
	maxPairs    = 10_000_000 // jobs times unrelated machines
)

// Config selects an instance. It may have up to 10^6 jobs and 10^5 machines,
// and up to 10^7 pairs of a job and an unrelated machine.
type Config struct {
	// Family is the distribution of times. Empty means Independent.
	Family Family
	// Kind is the kind of machines. Empty means identical, or unrelated for
	// Restricted. A tiny instance may by chance be of a simpler kind.
	Kind robsched.Kind
	// Jobs may be 0. Machines must be at least 1.
	Jobs, Machines int
	// Gamma is how many jobs may overrun. Only the times of Planted and the
	// tight families depend on it.
	Gamma int
	Seed  uint64
}

// New returns the instance that c selects.
func New(c Config) (*robsched.Instance, error) {
	if c.Family == Planted {
		in, _, err := Plant(c)
		return in, err
	}
	if slices.Contains(TightFamilies(), c.Family) {
		in, _, err := Tight(c)
		return in, err
	}
	c = c.filled()
	if err := c.validate(); err != nil {
		return nil, err
	}
	r := newSource(c.Seed)
	spec := robsched.Spec{Gamma: c.Gamma, Machines: machinesOf(r.speeds(c)), Jobs: make([]robsched.Job, c.Jobs)}
	for j := range spec.Jobs {
		spec.Jobs[j] = r.job(c)
	}
	return robsched.New(spec)
}

func (c Config) filled() Config {
	if c.Family == "" {
		c.Family = Independent
	}
	if c.Kind == "" {
		c.Kind = robsched.Identical
		if c.Family == Restricted {
			c.Kind = robsched.Unrelated
		}
	}
	return c
}

func (c Config) validate() error {
	all := append(Families(robsched.Unrelated), TightFamilies()...)
	switch {
	case c.Kind != robsched.Identical && c.Kind != robsched.Uniform && c.Kind != robsched.Unrelated:
		return fmt.Errorf("unknown kind %q; choose identical, uniform or unrelated", c.Kind)
	case !slices.Contains(all, c.Family):
		names := make([]string, len(all))
		for i, f := range all {
			names[i] = string(f)
		}
		return fmt.Errorf("unknown family %q; choose from %s", c.Family, strings.Join(names, ", "))
	case !slices.Contains(Families(c.Kind), c.Family):
		return fmt.Errorf("the %s family needs unrelated machines, not %s ones", c.Family, c.Kind)
	case c.Gamma < 0:
		return fmt.Errorf("gamma is %d; it must be 0 or more", c.Gamma)
	}
	return checkSize(c.Jobs, c.Machines, c.Kind)
}

func checkSize(jobs, machines int, kind robsched.Kind) error {
	switch {
	case jobs < 0 || jobs > maxJobs:
		return fmt.Errorf("%d jobs: the number must be from 0 to %d", jobs, maxJobs)
	case machines < 1 || machines > maxMachines:
		return fmt.Errorf("%d machines: the number must be from 1 to %d", machines, maxMachines)
	case kind == robsched.Unrelated && jobs > maxPairs/machines:
		return fmt.Errorf("%d jobs on %d unrelated machines pass the limit of %d pairs", jobs, machines, maxPairs)
	}
	return nil
}

// width is the number of times that each job lists.
func (c Config) width() int {
	if c.Kind == robsched.Unrelated {
		return c.Machines
	}
	return 1
}

func machinesOf(speeds []int64) []robsched.Machine {
	machines := make([]robsched.Machine, len(speeds))
	for i, speed := range speeds {
		machines[i].Speed = robsched.NewTime(speed, 1)
	}
	return machines
}

// forbiddenJob returns a job that no machine may run yet.
func forbiddenJob(machines int) robsched.Job {
	none := slices.Repeat([]int64{robsched.Forbidden}, machines)
	return robsched.Job{Nominal: none, Deviation: slices.Clone(none)}
}
