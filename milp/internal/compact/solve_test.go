package compact

import (
	"flag"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/incumbent"
	"github.com/robsched/robsched/internal/problem"
	"github.com/robsched/robsched/internal/testkit/oracle"
)

var seeds = flag.Uint64("seeds", 300, "how many random instances HiGHS solves from a random start")

func randomSchedule(in *robsched.Instance, seed uint64) robsched.Schedule {
	random := rand.New(rand.NewPCG(seed, 5))
	schedule := make(robsched.Schedule, in.Jobs())
	for job := range schedule {
		schedule[job] = random.IntN(in.Machines())
		for !in.Allowed(schedule[job], job) {
			schedule[job] = random.IntN(in.Machines())
		}
	}
	return schedule
}

// From a random start it is HiGHS that has to find the optimum.
func TestImproveFromARandomStart(t *testing.T) {
	for seed := range *seeds {
		in := oracle.Random(seed, oracle.Kinds[seed%3], 7, 3)
		var notices []string
		opts := robsched.Options{Start: randomSchedule(in, seed), Notice: func(s string) { notices = append(notices, s) }}
		ctx, best, err := incumbent.Begin(t.Context(), "compact", in, opts)
		require.NoError(t, err)
		p := problem.New(in)
		require.NoError(t, Improve(ctx, p, best, opts))
		result, err := best.Result()
		best.Close()
		require.NoError(t, err)

		optimum := oracle.Optimum(in)
		require.LessOrEqual(t, result.LowerBound.Cmp(optimum), 0, "seed %d", seed)
		require.Less(t, result.Gap(), 2e-4, "seed %d", seed)
		require.Equal(t, result.Optimal(), len(notices) == 0, "seed %d: %v", seed, notices)
		if !exceeds(optimum.Rat(), maxTicks, exactTick(p)) {
			require.True(t, result.Optimal(), "seed %d", seed)
		}
	}
}

// From this start, the first run of HiGHS 1.15.1 calls 160/3 optimal.
func TestAWrongOptimumIsCaught(t *testing.T) {
	in := oracle.Random(106252, robsched.Uniform, 8, 4)
	opts := robsched.Options{Start: robsched.Schedule{0, 1, 3, 3, 3, 2}}
	ctx, best, err := incumbent.Begin(t.Context(), "compact", in, opts)
	require.NoError(t, err)
	defer best.Close()
	require.NoError(t, Improve(ctx, problem.New(in), best, opts))
	bound, makespan := best.Bracket()
	require.Equal(t, []string{"158/3", "158/3"}, []string{bound.String(), makespan.String()})
}

// HiGHS ignores a faulty start in silence, so the rows are checked here.
func TestEveryScheduleIsAPointOfTheModel(t *testing.T) {
	for seed := range uint64(1500) {
		in := oracle.Random(seed, oracle.Kinds[seed%3], 12, 5)
		if seed%4 == 0 {
			in = oracle.Planner(seed, 6, 4)
		}
		schedule := randomSchedule(in, seed)
		cost, err := in.Evaluate(schedule)
		require.NoError(t, err)
		p, limit := problem.New(in), cost.Makespan.Rat()
		tick := exactTick(p)
		rounded := exceeds(limit, maxTicks, tick)
		if rounded {
			tick.Quo(limit, big.NewRat(maxTicks, 1))
		}
		var s search
		lower, _ := bracket(p)
		s.load(t.Context(), newModel(p, tick, true, lower, limit))

		values := s.encode(schedule, s.ids)
		value := map[id]float64{}
		for c, column := range s.ids {
			value[column] = values[c]
		}
		for row := range s.rows() {
			sum := 0.0
			for _, c := range s.cells(nil, row) {
				x, known := value[c.id]
				require.True(t, known, c.id)
				sum += c.value * x
			}
			require.True(t, row.kind == jobRow && sum == 1 || row.kind != jobRow && sum <= s.rightSide(row), "seed %d: %v is %v", seed, row, sum)
		}
		span := value[id{kind: spanColumn}]
		require.True(t, span == s.upper || rounded && span < s.upper && span == math.Floor(span), "seed %d", seed)
		again, err := in.Evaluate(s.decode(values, s.ids))
		require.NoError(t, err)
		require.Zero(t, again.Makespan.Cmp(cost.Makespan), "seed %d", seed)
	}
}

// The bound rests on this: no set of jobs costs more in ticks than in time.
func TestRoundingNeverAddsTime(t *testing.T) {
	for seed := range uint64(3000) {
		in := oracle.Random(seed, oracle.Kinds[seed%3], 8, 3)
		schedule := randomSchedule(in, seed)
		cost, err := in.Evaluate(schedule)
		require.NoError(t, err)
		p, limit := problem.New(in), cost.Makespan.Rat()
		// Ticks of a few loads make every rounding matter.
		tick := new(big.Rat).Mul(exactTick(p), big.NewRat(int64(3+seed%20), 2))
		span := newModel(p, tick, true, new(big.Rat), limit).encode(schedule, []id{{kind: spanColumn}})[0]
		require.LessOrEqual(t, tick.Mul(tick, big.NewRat(int64(span), 1)).Cmp(limit), 0, "seed %d", seed)
	}
}
