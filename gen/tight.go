package gen

import (
	"fmt"
	"slices"

	"github.com/robsched/robsched"
)

// The tight families, on each of which an algorithm comes near its guarantee.
// See [Tight]; docs/proofs.md has the arguments.
const (
	// TightLST brings approx.LST to a ratio of about 3 - 1/(machines-1), on unrelated machines.
	TightLST Family = "tight-lst"
	// TightTheorem1 brings approx.Reduce, with any exact classical solver, to
	// about 2 - 1/machines, on identical machines.
	TightTheorem1 Family = "tight-theorem1"
	// TightReduction brings eptas.Reduction to about 2 + (gamma-2)/(gamma*(gamma-1))
	// at an epsilon from 2/(gamma-1) up, on identical machines. It needs a gamma
	// of at least 3, and at least 2*gamma*(gamma-1) + 2 machines.
	TightReduction Family = "tight-reduction"
)

// TightFamilies lists the families of [Tight], which [Families] leaves out.
func TightFamilies() []Family { return []Family{TightLST, TightTheorem1, TightReduction} }

// grain is how many times longer a tight family's times are than the differences that break its ties.
const grain = 1000

// Tight returns the instance of a tight family, and a schedule within one unit
// of its optimum. Machines and Gamma select the instance; Jobs and Seed play no part.
func Tight(c Config) (*robsched.Instance, robsched.Schedule, error) {
	m, gamma := int64(c.Machines), int64(c.Gamma)
	var (
		build                            func(*construction, int64, int64)
		jobs, leastGamma, fewestMachines int64
	)
	kind := robsched.Identical
	switch c.Family {
	case TightLST:
		build, kind, jobs, leastGamma, fewestMachines = (*construction).lst, robsched.Unrelated, (m-1)*(m-2+gamma)+1, 0, 2
	case TightTheorem1:
		build, jobs, leastGamma, fewestMachines = (*construction).theorem1, m*(m-1+gamma), 1, 2
	case TightReduction:
		build, jobs, leastGamma, fewestMachines = (*construction).reduction, m+(gamma-2)*(2*gamma*(gamma-1)+1)+1, 3, 2*gamma*(gamma-1)+2
	default:
		return nil, nil, fmt.Errorf("%q is not a tight family", c.Family)
	}
	switch {
	case c.Kind != "" && c.Kind != kind:
		return nil, nil, fmt.Errorf("the %s family needs %s machines, not %s ones", c.Family, kind, c.Kind)
	case gamma < leastGamma || gamma > maxJobs:
		return nil, nil, fmt.Errorf("gamma is %d; for the %s family it must be from %d to %d", gamma, c.Family, leastGamma, maxJobs)
	case m < fewestMachines || m > maxMachines:
		return nil, nil, fmt.Errorf("%d machines: at gamma %d the %s family needs at least %d, and the limit is %d", m, gamma, c.Family, fewestMachines, maxMachines)
	case jobs > maxJobs:
		return nil, nil, fmt.Errorf("the %s family would have %d jobs, and the limit is %d; lower the machines or gamma", c.Family, jobs, maxJobs)
	}
	if err := checkSize(int(jobs), c.Machines, kind); err != nil {
		return nil, nil, err
	}
	var built construction
	build(&built, m, gamma)
	in, err := robsched.New(robsched.Spec{Gamma: c.Gamma, Machines: make([]robsched.Machine, m), Jobs: built.jobs})
	return in, built.schedule, err
}

// construction is a list of jobs, with the machine of each in a good schedule.
type construction struct {
	jobs     []robsched.Job
	schedule robsched.Schedule
}

func (c *construction) add(machine, deviation int64, nominal ...int64) {
	c.jobs = append(c.jobs, robsched.Job{Nominal: nominal, Deviation: []int64{deviation}})
	c.schedule = append(c.schedule, int(machine))
}

// lst has one long job, and short ones that are a little quicker at their home.
// The LP spreads the long job over the homes, and its rounding doubles a load.
// Each home also attracts gamma risky jobs, which belong on the last machine.
func (c *construction) lst(machines, gamma int64) {
	homes, short := machines-1, grain*max(gamma, 1)
	onHomes := func(nominal int64) []int64 {
		return append(slices.Repeat([]int64{nominal}, int(homes)), robsched.Forbidden)
	}
	c.add(0, 0, onHomes(homes*short)...)
	for home := range homes {
		nominal := onHomes(short + 1)
		nominal[home] = short
		for i := range homes - 1 {
			if home == 0 {
				c.add(i+1, 0, nominal...)
			} else {
				c.add(home, 0, nominal...)
			}
		}
		nominal = onHomes(robsched.Forbidden)
		nominal[home], nominal[homes] = 0, 1
		for range gamma {
			c.add(homes, (grain-1)*homes, nominal...)
		}
	}
}

// theorem1 has nominal times that balance in one way only, with gamma risky jobs
// on every machine. They all belong on one.
func (c *construction) theorem1(machines, gamma int64) {
	for i := range machines * (machines - 1) {
		c.add(i/machines, 0, grain*gamma)
	}
	for range machines * gamma {
		c.add(machines-1, (grain-1)*machines, 1)
	}
}

// reduction has small jobs of two sizes: a machine holds gamma-1 long ones or
// gamma short ones. Dealt out by falling size, one short job is left over, and
// the jobs of the machine that gets it are the risky ones.
func (c *construction) reduction(machines, gamma int64) {
	// The safe jobs of the other machines in the deal fit two machines fewer,
	// which leaves three for the risky jobs.
	others, rounds := 2*gamma*(gamma-1), gamma-2
	long, short, deviation := gamma*(grain-1), (gamma-1)*(grain-1), (gamma-1)*grain
	firstForShort, firstForRisky := 2*gamma*rounds, others-2
	for round := range rounds {
		c.add(firstForRisky+round%2, deviation, long)
		for i := range others {
			c.add((round*others+i)/(gamma-1), 0, long)
		}
	}
	// Where the long risky jobs are odd in number, the second of their machines has room for one more.
	c.add(firstForRisky+2-rounds%2, deviation, short)
	for i := range others {
		c.add(firstForShort+i/gamma, 0, short)
	}
	c.add(firstForRisky+2, deviation, short)
	// A job as long as the optimum keeps every guess from falling below it.
	for machine := others + 1; machine < machines; machine++ {
		c.add(machine, 0, gamma*deviation)
	}
}
