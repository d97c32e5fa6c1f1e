package eptas

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/gen"
	"github.com/robsched/robsched/internal/dualapprox"
	"github.com/robsched/robsched/internal/testkit/oracle"
	"github.com/robsched/robsched/internal/testkit/ratiotest"
)

var related = []robsched.Kind{robsched.Identical, robsched.Uniform}

// ratioTests gives each scheme, in each mode, the kinds that it takes and the epsilons to try.
var ratioTests = []struct {
	scheme    scheme
	asWritten bool
	kinds     []robsched.Kind
	epsilons  []float64
	// maxJobs has the most jobs for each epsilon, to keep the tests quick.
	maxJobs []int
}{
	{reductionScheme, false, related, []float64{1, 0.5, 0.25}, []int{99, 99, 99}},
	{reductionScheme, true, related, []float64{0.5, 0.25}, []int{99, 12}},
	{ptasScheme, false, related[:1], []float64{1, 0.5, 0.25}, []int{99, 99, 99}},
	{ptasScheme, true, related[:1], []float64{1, 0.5}, []int{99, 12}},
	{outlineScheme, false, related[:1], []float64{1, 0.5, 0.25}, []int{99, 99, 99}},
	{outlineScheme, true, related[:1], []float64{1, 0.5}, []int{99, 10}},
	{practicalScheme, false, oracle.Kinds, []float64{1, 0.5, 0.25, 0.1}, []int{99, 99, 99, 10}},
	{practicalScheme, true, oracle.Kinds, []float64{1, 0.5, 0.25}, []int{99, 12, 10}},
}

func checkRatios(t *testing.T, cases []ratiotest.Case) {
	t.Helper()
	for _, test := range ratioTests {
		t.Run(fmt.Sprintf("%s/as-written=%t", test.scheme.name, test.asWritten), func(t *testing.T) {
			t.Parallel()
			var reached coverage
			for i, epsilon := range test.epsilons {
				for _, c := range cases {
					if !slices.Contains(test.kinds, c.Instance.Kind()) || c.Instance.Jobs() > test.maxJobs[i] {
						continue
					}
					c.Name = fmt.Sprint(c.Name, " at ", epsilon)
					result, err := test.scheme.run(t.Context(), c.Instance, robsched.Options{Epsilon: epsilon, AsWritten: test.asWritten}, &reached)
					require.NoError(t, err, c.Name)
					c.Check(t, result, float64(test.scheme.analysis.base)+epsilon)
					require.Equal(t, test.scheme.name, result.Algorithm)
					if test.asWritten {
						require.Equal(t, robsched.StageFullModel, result.Statistics.Stage, c.Name)
					}
				}
			}
			if test.asWritten {
				requireTheFullModel(t, test.scheme, reached)
			} else {
				assert.Positive(t, reached.coarse, "coarse models")
			}
		})
	}
}

func requireTheFullModel(t *testing.T, s scheme, reached coverage) {
	t.Helper()
	assert.Zero(t, reached.coarse, "coarse models")
	assert.Positive(t, reached.big, "big jobs")
	assert.Positive(t, reached.small, "small jobs")
	if s.name != reductionScheme.name {
		assert.Positive(t, reached.thresholds, "jobs on machines with a threshold")
	}
	if s.name == outlineScheme.name {
		assert.Positive(t, reached.dummies, "dummy jobs")
	}
}

func TestRatiosOnSeededInstances(t *testing.T)    { checkRatios(t, ratiotest.Seeded(30)) }
func TestRatiosOnCertifiedInstances(t *testing.T) { checkRatios(t, ratiotest.Certified(t)) }

// These are too large for brute force, and large enough for jobs to share
// variables and for speeds to share pools.
func TestRatiosOnPlantedInstances(t *testing.T) {
	for _, config := range []gen.Config{
		{Kind: robsched.Identical, Jobs: 2000, Machines: 100, Gamma: 5},
		{Kind: robsched.Identical, Jobs: 60, Machines: 12, Gamma: 2},
		{Kind: robsched.Uniform, Jobs: 200, Machines: 20, Gamma: 3},
	} {
		config.Family = gen.Planted
		in, best, err := gen.Plant(config)
		require.NoError(t, err)
		e, err := in.Evaluate(best)
		require.NoError(t, err)
		c := ratiotest.Case{Name: fmt.Sprint(config), Instance: in, Optimum: e.Makespan}
		for base, algorithm := range map[float64]robsched.Algorithm{1: Solve, 2: Reduction} {
			result, err := algorithm(t.Context(), in, robsched.Options{Epsilon: 0.25})
			require.NoError(t, err, c.Name)
			c.Check(t, result, base+0.25)
		}
	}
}

func TestReductionComesCloseToItsRatio(t *testing.T) {
	for _, test := range []struct {
		gamma int
		opts  robsched.Options
		ratio float64
	}{
		{5, robsched.Options{Epsilon: 0.15}, 2.149},
		{9, robsched.Options{Epsilon: 0.1}, 2.096},
		{3, robsched.Options{Epsilon: 1}, 2.165},
		{5, robsched.Options{Epsilon: 0.5}, 2.149},
		{5, robsched.Options{Epsilon: 0.5, AsWritten: true}, 2.149},
		{9, robsched.Options{Epsilon: 0.25, AsWritten: true}, 2.096},
	} {
		c := gen.Config{Family: gen.TightReduction, Gamma: test.gamma, Machines: 2*test.gamma*(test.gamma-1) + 2}
		require.InDelta(t, test.ratio, ratiotest.Reached(t, Reduction, test.opts, c), 0.001, "%+v", test)
	}
}

func TestNearSpeedsShareAPool(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 20 {
		var jobs [][2]int64
		for range 7 {
			jobs = append(jobs, [2]int64{r.Int64N(1000), r.Int64N(1000)})
		}
		in := oracle.Uniform(1+r.IntN(2), []int64{100, 103, 106, 200}, jobs...)
		c := ratiotest.Case{Name: fmt.Sprint(jobs), Instance: in, Optimum: oracle.Optimum(in)}
		for _, scheme := range []scheme{reductionScheme, practicalScheme} {
			s := scheme.stepAt(t, in, c.Optimum, robsched.Options{AsWritten: true})
			require.Len(t, s.pools(), 2)
			verdict, err := scheme.asWritten.decide(t.Context(), s)
			require.NoError(t, err)
			e, err := in.Evaluate(verdict.Schedule)
			require.NoError(t, err, c.Name)
			require.True(t, dualapprox.Within(e.Makespan, scheme.analysis.ratio(s.inner.rat()), c.Optimum), c.Name)
		}
	}
}

// A search may end before its guesses get hard, so this asks for the hardest
// one: each scheme must accept the optimum itself.
func TestEverySchemeAcceptsTheOptimum(t *testing.T) {
	cases := ratiotest.Seeded(60)
	for _, test := range ratioTests {
		var reached coverage
		for i, c := range cases {
			if !slices.Contains(test.kinds, c.Instance.Kind()) {
				continue
			}
			epsilon := test.epsilons[i%len(test.epsilons)]
			s := test.scheme.stepAt(t, c.Instance, c.Optimum, robsched.Options{Epsilon: epsilon, AsWritten: test.asWritten})
			s.coverage = &reached
			verdict, err := test.scheme.variant(test.asWritten).decide(t.Context(), s)
			require.NoError(t, err)
			require.NotNil(t, verdict.Schedule, "%s on %s", test.scheme.name, c.Name)
			e, err := c.Instance.Evaluate(verdict.Schedule)
			require.NoError(t, err)
			require.True(t, dualapprox.Within(e.Makespan, test.scheme.analysis.guarantee(epsilon), c.Optimum), "%s on %s", test.scheme.name, c.Name)
		}
		if test.asWritten {
			requireTheFullModel(t, test.scheme, reached)
		}
	}
}

func TestFewTypes(t *testing.T) {
	for _, c := range ratiotest.Seeded(25) {
		c = c.Classical(t)
		for _, opts := range []robsched.Options{{Epsilon: 0.5}, {Epsilon: 0.1}, {Epsilon: 0.25, AsWritten: true}} {
			result, err := FewTypes(t.Context(), c.Instance, opts)
			require.NoError(t, err, c.Name)
			c.Check(t, result, 1+opts.Epsilon)
		}
	}
}

func TestExtremeEpsilons(t *testing.T) {
	in := oracle.Identical(1, 2, [2]int64{1, 10}, [2]int64{1, 10}, [2]int64{6, 0}, [2]int64{6, 0}, [2]int64{3, 4})
	c := ratiotest.Case{Instance: in, Optimum: oracle.Optimum(in)}
	for _, test := range ratioTests {
		for _, epsilon := range []float64{1e-300, 1e-6, 7, 1e300} {
			c.Name = fmt.Sprint(test.scheme.name, " at ", epsilon)
			result, err := test.scheme.run(t.Context(), in, robsched.Options{Epsilon: epsilon, AsWritten: test.asWritten}, new(coverage))
			require.NoError(t, err, c.Name)
			c.Check(t, result, float64(test.scheme.analysis.base)+epsilon)
		}
	}
}

func TestInnerPrecisionIsTheLargestThatKeepsEpsilon(t *testing.T) {
	for name, test := range map[string]struct {
		analysis analysis
		ratio    func(e float64) float64
	}{
		"eptas":         {directAnalysis, func(e float64) float64 { return 1 + e }},
		"reduction":     {reductionAnalysis, func(e float64) float64 { return 2 + e }},
		"ptas":          {ptasAnalysis, func(e float64) float64 { return (1+e)*(1+e)*(1+e) + e }},
		"eptas-outline": {outlineAnalysis, func(e float64) float64 { return (1+e)*(1+2*e)*(1+2*e) + e }},
	} {
		for _, epsilon := range []float64{1, 0.5, 0.25, 0.15, 0.1, 0.001} {
			inner := test.analysis.innerPrecision(epsilon).rat()
			e, _ := inner.Float64()
			require.InDelta(t, float64(test.analysis.base)+epsilon, test.ratio(e), 1e-7, name)
			written := big.NewRat(test.analysis.base*1000+int64(epsilon*1000), 1000)
			require.LessOrEqual(t, test.analysis.ratio(inner).Cmp(written), 0, name)
		}
		require.Equal(t, test.analysis.innerPrecision(0.5), test.analysis.innerPrecision(0), "the default")
	}
}
