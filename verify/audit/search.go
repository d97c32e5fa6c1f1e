package audit

import (
	"context"
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/robsched/robsched"
)

const (
	// patience is how many mutants in a row may fail to raise the ratio before a climb ends.
	patience = 80
	// Tight examples tend to have small whole times, so many mutants are
	// rounded to a grid with at most coarse steps.
	coarse = 12
	// finest stops the doubling of times.
	finest = 1 << 20
)

// search climbs from the sample's instances, the worst first. Every third
// climb goes on from the worst instance so far.
func (a *auditor) search(ctx context.Context) error {
	a.stage, a.tried = "search", 0
	defer func() { a.report.Searched = a.tried }()
	var starts []*Trial
	for i := range a.report.Trials {
		if t := &a.report.Trials[i]; t.Instance.Jobs() > 0 {
			starts = append(starts, t)
		}
	}
	slices.SortStableFunc(starts, func(a, b *Trial) int { return compareRatios(b, a) })
	deadline := time.Now().Add(a.Search)
	going := func() bool {
		return a.report.Violation == nil && a.report.Failure == nil && time.Now().Before(deadline)
	}
	for round := 0; len(starts) > 0 && going(); round++ {
		from := starts[(round-round/3)%len(starts)]
		if round%3 == 2 {
			from = a.report.Worst
		}
		if err := a.climb(ctx, from, derived(from), max(a.Jobs, from.Instance.Jobs()), going); err != nil {
			return err
		}
	}
	return nil
}

// climb tries mutants of up to maxJobs jobs, and moves to each that is no
// better for the algorithm, so that it can cross level ground.
func (a *auditor) climb(ctx context.Context, from *Trial, name string, maxJobs int, going func() bool) error {
	seen := map[[sha256.Size]byte]bool{}
	// Mutants that are invalid or seen before cost little, but may be all that is left.
	for idle, wasted := 0, 0; idle < patience && wasted < 10*patience && going(); {
		in := variant(from.Instance, func(spec *robsched.Spec) { a.mutate(spec, maxJobs) })
		if in == nil || !firstSight(seen, in) {
			wasted++
			continue
		}
		t, _, err := a.try(ctx, Case{name, in})
		if err != nil {
			return err
		}
		if idle++; t == nil || compareRatios(t, from) < 0 {
			continue
		}
		if compareRatios(t, from) > 0 {
			idle, wasted = 0, 0
		}
		from = t
	}
	return ctx.Err()
}

func firstSight(seen map[[sha256.Size]byte]bool, in *robsched.Instance) bool {
	key := sha256.Sum256(fmt.Append(nil, in.Spec()))
	first := !seen[key]
	seen[key] = true
	return first
}

// mutate leaves gamma and the number of machines alone: the sample varies them.
func (a *auditor) mutate(spec *robsched.Spec, maxJobs int) {
	r := a.random
	for again := true; again && len(spec.Jobs) > 0; again = r.IntN(3) == 0 {
		j, k := r.IntN(len(spec.Jobs)), r.IntN(len(spec.Jobs))
		twin := robsched.Job{Nominal: slices.Clone(spec.Jobs[k].Nominal), Deviation: slices.Clone(spec.Jobs[k].Deviation)}
		switch move := r.IntN(20); {
		case move < 3:
			spec.Jobs[j] = twin
		case move < 5:
			spec.Jobs = slices.Delete(spec.Jobs, j, j+1)
		case move < 6 && len(spec.Jobs) < maxJobs:
			spec.Jobs = slices.Insert(spec.Jobs, j, twin)
		case move == 6:
			spec.Jobs[j], spec.Jobs[k] = spec.Jobs[k], spec.Jobs[j]
		case move == 7 || move == 8:
			rescale(spec, 2+r.Int64N(coarse-1))
		case move == 9 && longest(spec) < finest:
			rescale(spec, 2*longest(spec))
		case move == 10 && slices.ContainsFunc(spec.Machines, func(m robsched.Machine) bool { return m.Speed.Cmp(spec.Machines[0].Speed) != 0 }):
			spec.Machines[r.IntN(len(spec.Machines))].Speed = robsched.NewTime(1+r.Int64N(coarse), 1)
		default:
			a.nudge(spec)
		}
	}
}

// nudge moves one time by a step of any order of magnitude. It makes no
// nominal time 0, which many algorithms do not expect.
func (a *auditor) nudge(spec *robsched.Spec) {
	r := a.random
	places, deviation := times(spec)
	least := int64(1)
	// At gamma 0 deviations cost nothing, but they may still mislead the algorithm.
	if r.IntN(2) == 0 && (spec.Gamma > 0 || r.IntN(5) == 0) {
		places, least = deviation, 0
	}
	place := places[r.IntN(len(places))]
	step := 1 + r.Int64N(max(1, longest(spec)>>r.IntN(6)))
	*place = max(least, *place+step*(1-2*r.Int64N(2)))
}

// derived names an instance that comes from t's by any number of changes.
func derived(t *Trial) string {
	const prefix = "a variant of "
	return prefix + strings.TrimPrefix(t.Name, prefix)
}
