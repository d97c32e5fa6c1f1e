package ranges

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/gen"
	"github.com/robsched/robsched/internal/problem"
	"github.com/robsched/robsched/internal/workshare"
	"github.com/robsched/robsched/milp/internal/subproblem"
)

const testMachines, testLimit = 20, 1000

// solveRoot returns the duals of 300 jobs on unrelated machines, for a capacity near their bound.
func solveRoot(t *testing.T, s *Search) []float64 {
	t.Helper()
	in, err := gen.New(gen.Config{Family: gen.Independent, Kind: robsched.Unrelated, Jobs: 300, Machines: testMachines, Gamma: 3})
	require.NoError(t, err)
	s.Meter = workshare.Alone(t.Context())
	m, limits := subproblem.NewDivided(problem.New(in), 1, s.Meter), slices.Repeat([]int64{testLimit}, testMachines)
	root := subproblem.RootNode(m, limits, &subproblem.Node{})
	stages := []Smoothing{{Jobs: 0.03, Ranges: 0.004, Steps: 100}, {Jobs: 0.004, Ranges: 0.001, Steps: 100}}
	return s.Optimise(NewJobs(m, root, limits, s.Meter), root, nil, slices.Repeat([]float64{260}, testMachines), stages)
}

// boundOf returns the least capacity that a proof does not refute.
func boundOf(p *Proof) (capacity int64) {
	for p.Refutes(slices.Repeat([]int64{capacity}, testMachines)) {
		capacity++
	}
	return capacity
}

func TestShortlistsGiveTheSameBoundForLessWork(t *testing.T) {
	short, whole := &Search{}, &Search{listsAll: true}
	got, want := boundOf(short.Prove(solveRoot(t, short))), boundOf(whole.Prove(solveRoot(t, whole)))
	require.InDelta(t, want, got, 1)
	require.Less(t, 3*short.Meter.Total(), 2*whole.Meter.Total())
}

func TestAProofCountsTheJobsThatAShortlistLeavesOut(t *testing.T) {
	s := &Search{}
	duals := solveRoot(t, s)
	want := s.Prove(duals)
	for i := range s.knapsacks {
		k := &s.knapsacks[i]
		k.short.choose(&s.jobs.kinds[i], make([]float32, len(s.cover)))
		k.show(&k.short, s.bands)
	}
	require.Equal(t, want.classes, s.Prove(duals).classes)
}
