package packing

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
)

// randomProblem has three machines in two pools, and up to two classes a pool.
func randomProblem(r *rand.Rand) *Problem {
	p := &Problem{Jobs: r.IntN(8), Pools: [][]int{{0, 2}, {1}}}
	unit := []int64{1, 1, 50, 1e13}[r.IntN(4)]
	for pool := range p.Pools {
		for range 1 + r.IntN(2) {
			capacity := r.Int64N(60 * unit)
			sizes := make([]int64, p.Jobs)
			for job := range sizes {
				sizes[job] = r.Int64N([]int64{4, 20, 40}[r.IntN(3)]*unit) - r.Int64N(2)
			}
			p.Classes = append(p.Classes, Class{
				Pool: pool, Capacity: capacity, Slack: capacity / (1 + r.Int64N(8)),
				Size: func(job int) int64 { return sizes[job] },
			})
		}
	}
	return p
}

// fitsExactly tries every way to give the machines their jobs.
func fitsExactly(p *Problem) bool {
	reached := map[int]bool{0: true}
	for pool, machines := range p.Pools {
		for range machines {
			for done := 1<<p.Jobs - 1; done >= 0; done-- {
				for set := done; set > 0 && !reached[done]; set = (set - 1) & done {
					reached[done] = reached[done^set] && slices.ContainsFunc(p.Classes, func(c Class) bool {
						return c.Pool == pool && holds(c, set)
					})
				}
			}
		}
	}
	return reached[1<<p.Jobs-1]
}

func holds(c Class, set int) bool {
	var load int64
	for job := 0; set>>job > 0; job++ {
		if set>>job&1 == 1 {
			if c.Size(job) < 0 {
				return false
			}
			load += c.Size(job)
		}
	}
	return load <= c.Capacity
}

func requireWithinSlack(t *testing.T, p *Problem, o Outcome) {
	t.Helper()
	require.NotNil(t, o.Schedule)
	loads := map[int]int64{}
	for job, machine := range o.Schedule {
		c := p.Classes[o.ClassOf[machine]]
		loads[machine] += c.Size(job)
		if c.Size(job) < 0 || loads[machine] > c.Capacity+c.Slack || !slices.Contains(p.Pools[c.Pool], machine) {
			t.Fatalf("job %d does not fit machine %d", job, machine)
		}
	}
}

func asWritten(p Problem) *Problem {
	p.AsWritten = true
	return &p
}

func TestEveryProblemIsPackedOrRightlyRejected(t *testing.T) {
	var rejected, big, small int
	for seed := range uint64(400) {
		p := randomProblem(rand.New(rand.NewPCG(seed, 1)))
		full, err := asWritten(*p).Solve(t.Context())
		require.NoError(t, err)
		staged, err := p.Solve(t.Context())
		require.NoError(t, err)
		for _, outcome := range []Outcome{full, staged} {
			if outcome.Rejection != "" {
				require.False(t, fitsExactly(p), "seed %d", seed)
				rejected++
				continue
			}
			requireWithinSlack(t, p, outcome)
			big, small = big+outcome.Big, small+outcome.Small
		}
	}
	require.Greater(t, min(rejected, big, small), 50)
}

// Three jobs each need a class of their own, and there are two machines. Two
// more jobs fit any class, which lets two thirds of a machine serve each in the LP.
func TestARejectionByBranchingIsNotExact(t *testing.T) {
	p := &Problem{Jobs: 5, Pools: [][]int{{0, 1}}}
	for own := range 3 {
		p.Classes = append(p.Classes, Class{Capacity: 90, Slack: 9, Size: func(job int) int64 {
			if job == own || job >= 3 {
				return 30
			}
			return -1
		}})
	}
	for _, p := range []*Problem{p, asWritten(*p)} {
		outcome, err := p.Solve(t.Context())
		require.NoError(t, err)
		require.Equal(t, robsched.ProofSolver, outcome.Rejection)
	}
}

// plantedProblem has a packing that fills every machine to the last unit.
func plantedProblem(r *rand.Rand, machines int) *Problem {
	const classes, capacity = 3, 100_000
	p := &Problem{Pools: make([][]int, classes)}
	sizes := make([][]int64, classes)
	for machine := range machines {
		home := machine % classes
		p.Pools[home] = append(p.Pools[home], machine)
		for left := int64(capacity); left > 0; p.Jobs++ {
			size := min(left, 1+r.Int64N([]int64{2000, 12_000, 60_000}[r.IntN(3)]))
			left -= size
			for k := range sizes {
				sizes[k] = append(sizes[k], size+int64((k+classes-home)%classes)*r.Int64N(1+size/8))
			}
		}
	}
	for k := range classes {
		p.Classes = append(p.Classes, Class{Pool: k, Capacity: capacity, Slack: capacity / 3, Size: func(job int) int64 { return sizes[k][job] }})
	}
	return p
}

func TestTheFullModelPacksTightProblems(t *testing.T) {
	for seed, machines := range []int{3, 3, 6, 6, 9, 12, 30, 240} {
		p := plantedProblem(rand.New(rand.NewPCG(uint64(seed), 2)), machines)
		outcome, err := asWritten(*p).Solve(t.Context())
		require.NoError(t, err)
		requireWithinSlack(t, p, outcome)
		require.Positive(t, min(outcome.Big, outcome.Small))

		l, err := newLayout(t.Context(), p, p.slacks(0), maxVariables)
		require.NoError(t, err)
		if machines > 100 {
			require.Less(t, len(l.kinds), p.Jobs/2, "like jobs share their variables")
		}
	}
}

func TestRoundingStaysWithinItsShareOfTheSlack(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	for range 2000 {
		capacity := 1 + r.Int64N([]int64{30, 1000, 1e9}[r.IntN(3)])
		slack, sizes := r.Int64N(2*capacity), make([]int64, 30)
		for job := range sizes {
			sizes[job] = r.Int64N(capacity + 1)
		}
		c := newClassLayout(capacity, slack, sizes)
		require.LessOrEqual(t, c.small+c.growth+2*c.margin, slack)
		for _, size := range sizes {
			index := c.rangeOf(size)
			rounded, isBig := c.ranges[index].rounded, index >= c.firstSlot
			if rounded > size || (size-rounded)*capacity > rounded*c.growth || isBig != (size > c.small) || isBig && rounded%c.unit != 0 {
				t.Fatalf("size %d in %+v", size, c)
			}
		}
	}
}

func TestPathsAreTheConfigurations(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	for range 200 {
		capacity := 5 + r.Int64N(20)
		items := []item{{2 + r.Int64N(2), 1 + r.IntN(3)}, {4 + r.Int64N(3), 1 + r.IntN(3)}, {7 + r.Int64N(9), 1 + r.IntN(3)}}
		weigh := func(counts [3]int) int64 {
			return int64(counts[0])*items[0].size + int64(counts[1])*items[1].size + int64(counts[2])*items[2].size
		}
		g, err := newGraph(t.Context(), capacity, items, maxVariables)
		require.NoError(t, err)
		g.compress()
		paths := map[[3]int]bool{}
		var walk func(node int32, counts [3]int)
		walk = func(node int32, counts [3]int) {
			paths[counts] = true
			require.LessOrEqual(t, weigh(counts), capacity)
			for _, a := range g.arcs {
				if next := counts; a.from == node {
					next[a.slot]++
					walk(a.to, next)
				}
			}
		}
		walk(0, [3]int{})
		for code := range 64 {
			counts := [3]int{min(code%4, items[0].copies), min(code/4%4, items[1].copies), min(code/16, items[2].copies)}
			require.Equal(t, weigh(counts) <= capacity, paths[counts], "%v of %v in %d", counts, items, capacity)
		}
	}
}
