package portfolio

import (
	"slices"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/limits"
	"github.com/robsched/robsched/internal/problem"
	"github.com/robsched/robsched/milp/internal/bounding"
	"github.com/robsched/robsched/milp/internal/kinds"
	"github.com/robsched/robsched/milp/internal/subproblem"
)

// shape is all that the table knows of an instance. It is measured once.
type shape struct {
	jobs, machines, types, gamma int
	// kinds counts the jobs that differ.
	kinds int
	// perMachine is the mean number of jobs, rounded up.
	perMachine int
	unrelated  bool
	// deviates is set if some job can overrun.
	deviates bool
	// load is about that of a machine in the first schedule.
	load int64
}

func measure(p *problem.Problem, makespan robsched.Time) shape {
	return shape{
		jobs: p.Jobs, machines: p.Machines, types: len(p.Types), gamma: p.Gamma, kinds: len(p.Kinds().Counts), perMachine: int(p.JobsPerMachine()),
		unrelated: p.Instance.Kind() == robsched.Unrelated, deviates: p.Deviates(), load: slices.Max(p.Capacities(makespan)),
	}
}

// pairs counts those of a job and a machine type. Most memory grows with it.
func (s shape) pairs() int64 { return int64(s.jobs) * int64(s.types) }

// assignments counts the pairs of a job and a machine.
func (s shape) assignments() int64 { return int64(s.jobs) * int64(s.machines) }

// tableRows counts those of one knapsack for each type.
func (s shape) tableRows() int64 { return s.pairs() * int64(1+min(s.gamma, s.perMachine)) }

// shortColumns reports whether column generation converges quickly.
func (s shape) shortColumns() bool { return bounding.ShortColumns(s.jobs, s.machines) }

// quickLP reports whether the simplex method solves a node in milliseconds. Dives and trees then do better than local search in the long run.
func (s shape) quickLP() bool { return s.shortColumns() && s.jobs < bounding.LeastSmoothedRows }

// fewJobsEach reports whether the columns are short enough for smoothed knapsacks.
func (s shape) fewJobsEach() bool { return s.perMachine <= bounding.MostSmoothedJobs }

// smooths reports whether those can stand in for the simplex method.
func (s shape) smooths() bool {
	return s.fewJobsEach() && (!s.unrelated || s.types <= subproblem.FewTypes)
}

// manyJobsEach reports whether taking parts of jobs gains a machine little, so that its pivot is what matters.
func (s shape) manyJobsEach() bool {
	const manyTypes, finestTable, manyCells = 9, 2048, 1100e6
	least := 12
	switch { // the slower the configuration LP, the less can it do better in time
	case s.unrelated && s.fitsAssignmentLP() && s.tableRows()*min(s.load, finestTable) > manyCells:
		least = 5
	case s.types >= manyTypes && !s.quickLP():
		least = 7
	}
	return s.fitsPivotTree() && s.perMachine >= least
}

// tightRoot reports whether there are few machines with many jobs each.
func (s shape) tightRoot() bool { return s.quickLP() && s.manyJobsEach() }

// seldomTrade reports whether two machines seldom have jobs to swap: they are unrelated, and one has few jobs for each other one.
func (s shape) seldomTrade() bool {
	const leastTypes, mostPerPair = 12, 2
	return s.unrelated && s.types >= leastTypes && s.jobs <= mostPerPair*s.types*s.machines
}

// crowded reports whether there are many unrelated machines with few jobs each, and time to list their best columns.
func (s shape) crowded() bool {
	const mostPerMachine, leastJobs = 6, 90
	return s.unrelated && s.perMachine <= mostPerMachine && s.jobs >= leastJobs && s.fitsColumnLists() && !s.thresholdsMatter()
}

// thresholdsMatter reports whether good thresholds are most of a good schedule. On hundreds of machines that are alike, the first schedule has them.
func (s shape) thresholdsMatter() bool {
	const leastPerMachine, mostAlike = 8, 128
	if s.unrelated {
		return s.fitsAssignmentLP() && s.manyJobsEach()
	}
	return s.fitsAssignmentLP() && s.machines <= mostAlike && (s.perMachine >= leastPerMachine || s.manyJobsEach())
}

// divesPay reports whether a dive in the configuration LP is likely to beat the thresholds and local search.
func (s shape) divesPay() bool {
	switch {
	case !s.rootPays():
		return false
	case s.manyJobsEach():
		return s.shortColumns() || s.fewJobsEach() && !s.unrelated && !s.thresholdsMatter()
	}
	return s.shortColumns() || !s.longUnrelated()
}

// hugeColumns reports whether methods that treat jobs one by one find little that the thresholds leave.
func (s shape) hugeColumns() bool {
	const leastPerMachine = 100
	return s.thresholdsMatter() && s.perMachine >= leastPerMachine
}

// longUnrelated reports whether the machines are unrelated with many jobs each, and thresholds are of no help.
func (s shape) longUnrelated() bool {
	const leastPerMachine, leastJobs = 12, 150
	return s.unrelated && s.perMachine >= leastPerMachine && s.jobs >= leastJobs && !s.thresholdsMatter()
}

// fewKinds reports whether the jobs are copies of so few that an LP with a row for each kind is quick.
func (s shape) fewKinds() bool {
	const leastCopies, mostRobust = 3, 64
	return s.fitsKinds() && s.jobs >= leastCopies*s.kinds && (s.kinds <= mostRobust || !s.deviates)
}

// dense reports whether the jobs are so many that each has others very like it, and an LP with a row for each would be slow.
func (s shape) dense() bool {
	const leastJobs = 1 << 11
	return s.fitsLattice() && s.deviates && !s.fewKinds() && s.jobs >= leastJobs
}

// rootPays reports whether the LP with a row for each job has anything to add to a lattice.
func (s shape) rootPays() bool { return s.jobs <= 1<<13 || !s.dense() }

// fineNumbers reports whether a knapsack's table is slow, unless the loads are rounded.
func (s shape) fineNumbers() bool { return s.load >= 1<<15 }

// The rest are limits of memory or of one step's time.

// fitsTrees reports whether each type can afford a knapsack of its own, as it needs below the root.
// Where machines differ only in speed and have many jobs, the volume bound is hard to beat sooner.
func (s shape) fitsTrees() bool {
	const mostJobs = 1 << 15
	mostPairs := int64(1 << 19)
	if s.unrelated {
		mostPairs = bounding.MaxPairs
	} else if s.fewJobsEach() {
		mostPairs = 1 << 21
	}
	return s.jobs <= mostJobs && s.pairs() <= mostPairs
}

// fitsRoot reports whether the configuration LP is small enough to try, if only at the root.
func (s shape) fitsRoot() bool {
	const mostJobs, mostPairs = 1 << 18, 1 << 26
	return s.fitsTrees() || !s.unrelated && s.fewJobsEach() && s.jobs <= mostJobs && s.pairs() <= mostPairs
}

func (s shape) fitsLattice() bool {
	const mostJobs, mostGamma = 1 << 20, 32
	return !s.unrelated && s.fewJobsEach() && s.jobs <= mostJobs && s.gamma <= mostGamma
}

func (s shape) fitsPivotTree() bool { return s.gamma > 0 && s.machines > 1 && s.pairs() <= 1<<21 }

func (s shape) fitsAssignmentLP() bool {
	const mostMachines, mostAssignments = 512, 1 << 22 // Newton's method takes the cube of the machines
	return s.gamma > 0 && s.machines > 1 && s.machines <= mostMachines && s.assignments() <= mostAssignments
}

// fitsKinds keeps the LP over kinds small, and the checker's knapsacks too.
func (s shape) fitsKinds() bool {
	const mostKinds, mostTypes, longestPattern, bundles = 800, 16, 4000, 30
	return s.kinds <= mostKinds && s.types <= mostTypes && s.perMachine <= longestPattern &&
		s.load <= kinds.MaxCapacity && limits.KnapsackFits(bundles, s.gamma, s.load)
}

func (s shape) fitsColumnLists() bool {
	const mostJobs, mostPerMachine, mostRows = 2500, 12, 4 << 20 // a table of each machine's knapsack at every job
	return s.fitsRoot() && s.jobs <= mostJobs && s.perMachine <= mostPerMachine && s.tableRows() <= mostRows
}
