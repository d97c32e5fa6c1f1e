package enumeration

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched/internal/workshare"
	"github.com/robsched/robsched/milp/internal/knapsack"
)

// puzzle is some classes of machines that differ in their capacities only.
type puzzle struct {
	items      []knapsack.Item // by falling deviation; a job's number is its index
	gamma      int
	capacities []int64
	machines   []int
}

func (p puzzle) load(jobs int) (load int64) {
	count := 0
	for job, item := range p.items {
		if jobs>>job&1 == 1 {
			if load, count = load+item.Nominal, count+1; count <= p.gamma {
				load += item.Deviation
			}
		}
	}
	return load
}

// solvable tries every set on every machine.
func (p puzzle) solvable() bool {
	all := 1<<len(p.items) - 1
	reached, loads := make([]bool, all+1), make([]int64, all+1)
	for jobs := range loads {
		loads[jobs] = p.load(jobs)
	}
	reached[0] = true
	for class, capacity := range p.capacities {
		for range p.machines[class] {
			for jobs := all; jobs > 0; jobs-- {
				for own := jobs; own > 0 && !reached[jobs]; own = (own - 1) & jobs {
					reached[jobs] = reached[jobs^own] && loads[own] <= capacity
				}
			}
		}
	}
	return reached[all]
}

// randomPuzzle is near the edge of fitting. Its duals follow the loads loosely, so that its slack is large.
func randomPuzzle(r *rand.Rand) (puzzle, Node) {
	p, c := puzzle{gamma: r.IntN(3), machines: [][]int{{4}, {2, 1}, {1, 2, 1}}[r.IntN(3)]}, Node{}
	for range 10 {
		p.items = append(p.items, knapsack.Item{Nominal: r.Int64N(40), Deviation: r.Int64N(30) * int64(min(p.gamma, 1))})
	}
	slices.SortFunc(p.items, func(a, b knapsack.Item) int { return cmp.Compare(b.Deviation, a.Deviation) })
	var loads []Load
	for job, item := range p.items {
		p.items[job].Job = int32(job)
		c.Rows, c.Duals = append(c.Rows, int32(job)), append(c.Duals, int32(50*item.Nominal+20*item.Deviation+r.Int64N(100)))
		c.Slack, loads = c.Slack-c.Duals[job], append(loads, Load{item.Nominal, item.Deviation})
	}
	for _, row := range r.Perm(len(p.items)) {
		c.Sequence = append(c.Sequence, uint16(row))
	}
	for range r.IntN(2) * r.IntN(16) {
		o := knapsack.Cut{Penalty: r.Int32N(300)}
		for _, row := range r.Perm(len(p.items))[:3+2*r.IntN(3)] {
			o.Jobs = append(o.Jobs, int32(row))
		}
		c.Cuts, c.Slack = append(c.Cuts, o), c.Slack+o.Penalty*o.Pairs()
	}
	c.Lookahead, c.Swappable, c.Gamma, c.Checker = 1+r.IntN(10), r.IntN(2) == 0, p.gamma, Allowance{Bytes: 1e8, Words: 1}
	var solver knapsack.Solver
	var penalties knapsack.Penalties
	penalties.Reset(len(p.items), c.Cuts)
	for _, machines := range p.machines {
		capacity := 45 + 15*int64(p.gamma) + r.Int64N(30)
		problem := &knapsack.Problem{Items: slices.Clone(p.items), Capacity: capacity, Gamma: p.gamma, Late: -1}
		problem.Prepare()
		best, _ := solver.SolvePenalised(problem, c.Duals, &penalties, knapsack.None, 0)
		p.capacities = append(p.capacities, capacity)
		c.Classes, c.Slack = append(c.Classes, Class{problem, best, machines, loads, capacity}), c.Slack+best*int32(machines)
	}
	return p, c
}

func (p puzzle) requireSchedule(t *testing.T, s *Search) {
	t.Helper()
	left, total := slices.Clone(p.machines), 0
	s.Schedule(func(class int, rows []uint16) {
		jobs := 0
		for _, row := range rows {
			jobs += 1 << row
		}
		require.LessOrEqual(t, p.load(jobs), p.capacities[class])
		require.Zero(t, total&jobs)
		left[class], total = left[class]-1, total|jobs
	})
	require.Equal(t, 1<<len(p.items)-1, total)
	require.GreaterOrEqual(t, slices.Min(left), 0)
}

// So few sets are listed that most have to be fetched.
func TestSearchesMatchBruteForce(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	s := Search{Meter: workshare.Alone(t.Context())}
	var none, found, beamed int
	for round := range 2000 {
		p, c := randomPuzzle(r)
		sets := 2 + r.IntN(10)
		if c.Slack < 0 || !s.List(c, sets) {
			continue
		}
		if outcome, _ := s.Enumerate(1e12); p.solvable() {
			require.Equal(t, Found, outcome, "round %d", round)
			p.requireSchedule(t, &s)
			found++
		} else {
			require.Equal(t, None, outcome, "round %d", round)
			none++
		}
		require.True(t, s.List(c, sets), "round %d", round)
		if s.Beam(20) {
			p.requireSchedule(t, &s)
			beamed++
		}
	}
	require.Greater(t, min(none, found), 100)
	require.Greater(t, beamed, found/2)
}

// worth returns the dual of some rows, less the penalties that they pay.
func (c Node) worth(rows int) (total int32) {
	for row, profit := range c.Duals {
		total += profit * int32(rows>>row&1)
	}
	for _, o := range c.Cuts {
		var count int32
		for _, row := range o.Jobs {
			count += int32(rows >> row & 1)
		}
		total -= o.Penalty * (count / 2)
	}
	return total
}

// A set that is missed seldom changes a search's outcome, so this compares the sets themselves, along a random path.
func TestASplitHasExactlyTheSetsThatTheSlackAllows(t *testing.T) {
	type choice struct{ class, rows int }
	r := rand.New(rand.NewPCG(2, 2))
	s, fetched := Search{Meter: workshare.Alone(t.Context())}, 0
	for round := range 5000 {
		p, c := randomPuzzle(r)
		if c.Swappable, c.Slack = false, r.Int32N(1000); !s.List(c, 2+r.IntN(4)) {
			continue
		}
		s.forget(1)
		for states, covered := s.begin(c.Slack), 0; states[0].uncovered > 0; states = states[1:] {
			st, before := &states[0], len(s.sets)
			row, ok := s.branch(st)
			require.True(t, ok)
			want, got, all := map[choice]int32{}, map[choice]int32{}, []choice(nil)
			for class, each := range c.Classes {
				for rows := 0; rows < 1<<len(c.Duals) && st.wanted[len(c.Duals)+class] > 0; rows++ {
					if rows>>row&1 == 1 && rows&covered == 0 && p.load(rows) <= each.Capacity {
						if reducedCost := each.Best - c.worth(rows|covered) + c.worth(covered); reducedCost <= st.slack {
							want[choice{class, rows}] = reducedCost
						}
					}
				}
			}
			for _, each := range st.sets {
				next := choice{class: s.classOf(each)}
				for _, row := range s.itemsOf(each)[1:] {
					next.rows += 1 << row
				}
				got[next], all = each.reducedCost, append(all, next)
			}
			require.Equal(t, want, got, "round %d", round)
			require.Len(t, all, len(want), "round %d", round)
			if fetched += (len(s.sets) - before) * min(1, covered, len(c.Cuts)); len(all) == 0 {
				break
			}
			at := r.IntN(len(all))
			s.extend(&states[1], st, st.sets[at])
			covered |= all[at].rows
		}
	}
	require.Greater(t, fetched, 200)
}

// With no estimate left of the unlisted sets, a fetch must still allow for more each time that it fails.
func TestAFailedFetchIsWidened(t *testing.T) {
	const jobs, fit = 30, 6
	c := Node{Lookahead: 1, Slack: 1000}
	problem := &knapsack.Problem{Capacity: fit, Late: -1}
	for job := range int32(jobs) {
		problem.Items = append(problem.Items, knapsack.Item{Nominal: 1, Job: job})
		c.Rows, c.Sequence, c.Duals = append(c.Rows, job), append(c.Sequence, uint16(job)), append(c.Duals, 10_000-job)
	}
	c.Classes = []Class{{Problem: problem, Best: fit*10_000 - 15, Machines: 1}}
	s := Search{Meter: workshare.Alone(t.Context())}
	require.True(t, s.List(c, 20_000))
	root := s.start(c.Slack)
	s.gather(&root, 0, c.Slack, 1e6)
	require.Greater(t, len(root.sets), unit*100)
	*s.unlistedFor(0, c.Slack), s.limit = 0, s.spent+1e9
	_, ok := s.branch(&root)
	require.True(t, ok)
	require.Len(t, root.sets, 118_755) // 29 choose 5
}

func TestAFetchOfLongSetsTakesNoMoreMemoryThanOneOfShortSets(t *testing.T) {
	const jobs, length, most = 200, 100, 1000
	r, c := rand.New(rand.NewPCG(4, 0)), Node{Slack: 50_000, Lookahead: 1, Checker: Allowance{Bytes: 1e8, Words: 1}}
	problem := &knapsack.Problem{Capacity: length, Late: -1}
	for job := range int32(jobs) {
		problem.Items = append(problem.Items, knapsack.Item{Nominal: 1, Job: job})
		c.Rows, c.Duals, c.Sequence = append(c.Rows, job), append(c.Duals, 100_000+r.Int32N(10_000)), append(c.Sequence, uint16(job))
	}
	problem.Prepare()
	best, _ := new(knapsack.Solver).Solve(problem, c.Duals, knapsack.None, 0)
	c.Classes = []Class{{Problem: problem, Best: best, Machines: 2}}
	s := Search{Meter: workshare.Alone(t.Context())}
	require.True(t, s.List(c, 10))
	st, before := s.start(c.Slack), len(s.items)
	require.False(t, s.fetch(&st, 0, c.Slack, most))
	require.InDelta(t, 15*most, len(s.items)-before, 3*most)
}
