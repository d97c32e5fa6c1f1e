package portfolio

import (
	"github.com/robsched/robsched/internal/limits"
	"github.com/robsched/robsched/milp/internal/bounding"
	"github.com/robsched/robsched/milp/internal/subsolvers"
)

// row is one subsolver of the portfolio.
type row struct {
	name string
	// handles reports whether it can run at all. Nil means on any instance.
	handles func(shape) bool
	// suits reports whether it runs from the start. Nil means wherever it can. Otherwise it is
	// held in reserve, and starts only once the others have stalled at a wide gap.
	suits func(shape) bool
	// noReserve is set if it is of no use where it does not suit.
	noReserve bool
	// first is set if it runs to its end before the others start.
	first bool
	// share is its claim on the cores, for each worker. Nil means usual.
	share func(shape) share
	// workers returns their number on so many cores. Nil means one.
	workers func(cores int) int
	build   func(shape, techniques) subsolvers.Subsolver
}

// table lists the subsolvers, in the order in which they start. shape.go defines the conditions.
var table = []row{
	{
		name:      "depth-first",
		handles:   func(s shape) bool { return s.jobs <= 200 && s.machines <= 64 },
		suits:     func(s shape) bool { return s.jobs <= 16 },
		noReserve: true,
		first:     true,
		// Its proof has a step for each node, so a longer search is not worth having.
		build: func(shape, techniques) subsolvers.Subsolver { return subsolvers.DepthFirst{Nodes: 1500} },
	},
	{
		name:      "pigeonhole",
		handles:   func(s shape) bool { return s.types == 1 && s.gamma > 1 && s.fitsLattice() },
		suits:     shape.dense,
		noReserve: true,
		first:     true,
		build:     func(shape, techniques) subsolvers.Subsolver { return subsolvers.Pigeonhole{} },
	},
	{
		name: "partitioning",
		// It goes over the jobs once for each machine.
		handles: func(s shape) bool { return s.types == 1 && s.machines > 1 && !s.deviates && s.assignments() <= 1<<24 },
		suits:   func(s shape) bool { return s.jobs <= limits.PartitionJobs || s.machines < 10 || s.perMachine >= 8 },
		share:   func(shape) share { return share{least: low, most: full, decisive: 8} },
		build: func(s shape, _ techniques) subsolvers.Subsolver {
			return subsolvers.Partitioning{Decisive: s.fineNumbers()}
		},
	},
	{
		name:    "exchange-search",
		handles: func(s shape) bool { return !s.unrelated && !s.deviates && s.machines > 2 && s.machines <= 1<<17 },
		// With fewer machines, too few holes are there to choose from.
		suits: func(s shape) bool { return s.machines >= 10 && s.perMachine <= 16 },
		build: func(shape, techniques) subsolvers.Subsolver { return subsolvers.ExchangeSearch{} },
	},
	{
		name:    "cutting-stock",
		handles: shape.fitsKinds,
		suits:   shape.fewKinds,
		share:   func(shape) share { return share{least: full, most: ownCore, decisive: 6} },
		build:   func(shape, techniques) subsolvers.Subsolver { return subsolvers.CuttingStock{} },
	},
	{
		name:    "pivot-branching",
		handles: shape.fitsPivotTree,
		suits:   shape.manyJobsEach,
		workers: onEachCore,
		build: func(s shape, _ techniques) subsolvers.Subsolver {
			return &subsolvers.PivotBranching{FinishesLeaves: !s.quickLP()} // or else the next row's own trees are as quick
		},
	},
	{
		name:    "branch-and-price",
		handles: shape.fitsRoot,
		suits:   shape.rootPays,
		share: func(s shape) share {
			if s.crowded() && !s.quickLP() { // its duals guide the beliefs too
				return share{least: full, most: full, decisive: 6}
			}
			return jobByJob(s).with(6)
		},
		workers: onEachCore,
		build: func(s shape, t techniques) subsolvers.Subsolver {
			return &subsolvers.BranchAndPrice{
				RootLP: rootLP(s), Techniques: t.Techniques, Conflicts: t.conflicts, Enumerates: !s.manyJobsEach(),
				TreesEnd: s.quickLP() || s.gamma == 0 && !s.fineNumbers(),
			}
		},
	},
	{
		name:    "threshold-search",
		handles: shape.fitsAssignmentLP,
		suits:   shape.thresholdsMatter,
		share: func(s shape) share {
			if s.seldomTrade() { // its rounding then finds most schedules, but slowly
				return share{least: 0.7, most: 0.7}
			}
			return usual(s)
		},
		workers: onEachFourCores,
		build: func(s shape, t techniques) subsolvers.Subsolver {
			return subsolvers.ThresholdSearch{Knapsacks: t.knapsacks, Beliefs: t.beliefs && s.seldomTrade()}
		},
	},
	{
		name: "local-search",
		share: func(s shape) share {
			if s.thresholdsMatter() && s.seldomTrade() || s.crowded() && !s.quickLP() { // it would earn turns from the poor first schedule, and never catch up
				return share{least: 0.1, most: 0.1}
			}
			return jobByJob(s)
		},
		workers: onEachFourCores,
		build: func(s shape, t techniques) subsolvers.Subsolver {
			// With deviations the thresholds matter more than the last unit of room, and chains gain nothing.
			return subsolvers.LocalSearch{Revisits: !s.quickLP(), Chains: t.chains && s.unrelated && !s.deviates}
		},
	},
	{
		name:    "belief-propagation",
		handles: shape.fitsColumnLists,
		suits:   shape.crowded,
		share: func(s shape) share {
			if !s.quickLP() { // its guesses are then too slow to hold a share by their results
				return share{least: 2 * full, most: ownCore}
			}
			return share{least: usual(s).least, most: ownCore}
		},
		workers: onEachFourCores,
		build:   func(shape, techniques) subsolvers.Subsolver { return subsolvers.BeliefPropagation{} },
	},
	{
		name:    "diving",
		handles: shape.fitsRoot,
		suits:   shape.divesPay,
		share: func(s shape) share {
			if s.perMachine <= 4 { // no other subsolver finds the last schedules
				return share{least: full, most: full, decisive: ownCore}
			}
			return usual(s)
		},
		workers: onEachFourCores,
		build: func(s shape, t techniques) subsolvers.Subsolver {
			return subsolvers.Diving{Techniques: t.Techniques, Quick: s.quickLP(), Enumerates: !s.manyJobsEach(), Long: s.jobs >= 1000}
		},
	},
	{
		name:      "lattice-bound",
		handles:   shape.fitsLattice,
		suits:     shape.dense,
		noReserve: true,
		build:     func(shape, techniques) subsolvers.Subsolver { return subsolvers.LatticeBound{} },
	},
	{
		name:      "lattice-diving",
		handles:   shape.fitsLattice,
		suits:     shape.dense,
		noReserve: true,
		build:     func(shape, techniques) subsolvers.Subsolver { return subsolvers.LatticeDiving{} },
	},
	{
		name:    "neighbourhood-search",
		handles: func(s shape) bool { return s.unrelated && s.fitsTrees() },
		suits:   shape.longUnrelated,
		// The bound comes early on that shape, and the last schedules from here.
		share:   func(shape) share { return share{least: ownCore, most: ownCore} },
		workers: onEachFourCores,
		build: func(s shape, _ techniques) subsolvers.Subsolver {
			return subsolvers.NeighbourhoodSearch{Enumerates: !s.manyJobsEach()}
		},
	},
	{
		name:    "beam-search",
		handles: shape.quickLP,
		suits:   func(s shape) bool { return !s.manyJobsEach() && !s.crowded() },
		build:   func(shape, techniques) subsolvers.Subsolver { return subsolvers.BeamSearch{} },
	},
	{
		name:    "cut-and-enumerate",
		handles: shape.quickLP,
		// On unrelated machines a branch fixes many jobs, and does as well.
		suits: func(s shape) bool { return !s.manyJobsEach() && !s.unrelated && s.jobs >= 50 },
		// It keeps a core, and gives its other workers most of theirs.
		share:   func(shape) share { return share{least: low, most: low, decisive: 30} },
		workers: onEachCore,
		build:   func(shape, techniques) subsolvers.Subsolver { return &subsolvers.CutAndEnumerate{} },
	},
}

func onEachCore(cores int) int { return cores }

func onEachFourCores(cores int) int { return (cores + 3) / 4 }

// Shares, relative to each other.
const (
	low     = 0.15
	full    = 1
	ownCore = 3 // beside the others on two cores
)

// onTrial is the share of a subsolver from the reserve. Unless it gains, it soon costs the others little.
var onTrial = share{least: low / 5, most: full}

// minor is the share of a subsolver that seldom leads on this shape, even where it gains at first.
var minor = share{least: low / 5, most: low, decisive: ownCore}

func usual(s shape) share {
	if s.quickLP() { // the last unit comes by luck, and the trees hold their share
		return share{least: 2 * low, most: full, decisive: ownCore}
	}
	return share{least: low, most: full, decisive: ownCore}
}

// jobByJob is the share of a subsolver that treats jobs one by one.
func jobByJob(s shape) share {
	if s.hugeColumns() {
		return minor
	}
	return usual(s)
}

func rootLP(s shape) subsolvers.RootLP {
	r := subsolvers.RootLP{Quick: s.quickLP(), Tight: s.tightRoot(), Trees: s.fitsTrees(), Stride: 0.12, LongestStep: 0.004}
	switch {
	case s.tightRoot():
		r.Stride = 0.25
	case s.quickLP():
	case s.crowded(): // one step too far takes long
		r.LongestStep /= 2
	case s.smooths(): // smoothed knapsacks take long steps well; a lattice's dives need no root
		r.Stride, r.LongestStep, r.Awaited = 0.25, 0.01, !s.unrelated && !s.dense()
	}
	return r
}

// techniques are parts of subsolvers that can be left out, to measure them.
type techniques struct {
	bounding.Techniques
	conflicts, chains, knapsacks, beliefs bool
}

// switches gives each technique its name.
func (t *techniques) switches() map[string]*bool {
	return map[string]*bool{
		"listed-columns":     &t.ListedColumns,
		"conflict-branching": &t.conflicts,
		"ejection-chains":    &t.chains,
		"knapsack-rounding":  &t.knapsacks,
		"belief-rounding":    &t.beliefs,
	}
}
