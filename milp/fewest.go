package milp

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/incumbent"
	"github.com/robsched/robsched/internal/localsearch"
	"github.com/robsched/robsched/internal/problem"
	"github.com/robsched/robsched/internal/shares"
	"github.com/robsched/robsched/internal/workshare"
	"github.com/robsched/robsched/milp/internal/portfolio"
	"github.com/robsched/robsched/verify"
)

// Goal is what [Fewest] is asked.
type Goal struct {
	// Deadline is the time by which every machine must end in its worst case.
	Deadline robsched.Time
	// AnyNumber takes the instance's machines, which must be alike, as a sample
	// of as many as it takes. Otherwise the answer is a leading part of them.
	AnyNumber bool
	// Certify asks for a certificate.
	Certify bool
	// Progress, if set, is called when the count or its bound improves.
	Progress func(robsched.Count)
}

// Packing is the answer of [Fewest].
type Packing struct {
	// Instance has the machines that are used, and at least one.
	Instance *robsched.Instance
	// Result is for that instance, with Deadline and Count set. Its makespan
	// meets the deadline, and need not be the least.
	Result *robsched.Result
	// Certificate proves the lower bound on the count; see [verify.Certificate.CheckCount].
	Certificate *verify.Certificate
}

// TooLongError is the error of [Fewest] for a job that misses the deadline on
// every machine, even alone. It wraps [robsched.ErrUnsupported].
type TooLongError struct {
	Job string
	// End is the earliest that the job can end in its worst case.
	End robsched.Time
}

func (e *TooLongError) Error() string {
	return fmt.Sprintf("job %q cannot meet the deadline: even alone it ends at %v in its worst case", e.Job, e.End)
}

func (e *TooLongError) Unwrap() error { return robsched.ErrUnsupported }

// MissedError is the error of [Fewest] if no schedule on all the machines was found to meet the deadline.
type MissedError struct {
	// Best is the best result for all the machines. If its lower bound is
	// above the deadline, no schedule can meet it. Otherwise the run was stopped.
	Best *robsched.Result
}

func (e *MissedError) Error() string {
	return fmt.Sprintf("the machines miss the deadline: the best makespan is %v, and none is below %v", e.Best.Makespan, e.Best.LowerBound)
}

// Fewest finds the fewest machines that meet a deadline in the worst case. This is
// robust bin packing (Song, Kowalczyk and Leus, 2018).
//
// It bisects on the count, and asks the members of [Solve] only whether that many
// machines meet the deadline. Stopped early, it returns the best count found and
// a valid lower bound. Options.Gap applies to the count. Options.Start is used
// if it meets the deadline, and Options.Progress is not called.
func Fewest(ctx context.Context, in *robsched.Instance, goal Goal, opts robsched.Options) (*Packing, error) {
	began := time.Now()
	opts.Progress = nil
	ctx, limits, err := incumbent.BeginMetered(ctx, "auto", in, opts)
	if err != nil {
		return nil, err
	}
	defer limits.Close()
	s := countSearch{Goal: goal, opts: opts, all: problem.New(in)}
	if err := s.check(); err != nil {
		return nil, err
	}
	if _, makespan := limits.Bracket(); opts.Start != nil && makespan.Cmp(goal.Deadline) <= 0 {
		s.accept(opts.Start)
	}
	s.accept(localsearch.FirstFit(s.all, goal.Deadline, goal.AnyNumber))
	if s.schedule == nil {
		if err := s.tryAll(ctx); err != nil {
			return nil, err
		}
	}
	if err := s.bisect(ctx); err != nil {
		return nil, err
	}
	packing, err := s.finish(ctx)
	if err == nil {
		packing.Result.Elapsed = time.Since(began)
	}
	return packing, err
}

type countSearch struct {
	Goal
	opts robsched.Options
	all  *problem.Problem

	count    robsched.Count
	schedule robsched.Schedule // on the needed machines; nil until one is found
	// proof shows that one less than the lower bound is too few. It is nil where that is plain.
	proof func() *verify.Certificate
}

// check refuses a goal that cannot be met, and finds the machines without which some job has none.
func (s *countSearch) check() error {
	p, in := s.all, s.all.Instance
	switch {
	case s.Deadline.Sign() < 0:
		return fmt.Errorf("%w: the deadline %v is negative", robsched.ErrUnsupported, s.Deadline)
	case s.AnyNumber && !p.Alike():
		return fmt.Errorf("%w: any number of machines is asked for, but they are not alike", robsched.ErrUnsupported)
	}
	capacities := p.Capacities(s.Deadline)
	for job := range p.Jobs {
		first := slices.IndexFunc(p.Types, func(t problem.Type) bool { return t.Nominal[job] >= 0 })
		s.count.LowerBound = max(s.count.LowerBound, p.Types[first].Machines[0]+1)
		fits := false
		for k := first; k < len(p.Types) && !fits; k++ {
			t := &p.Types[k]
			fits = t.Nominal[job] >= 0 && t.Nominal[job]+t.Deviation[job] <= capacities[k]
		}
		if fits {
			continue
		}
		var ends []robsched.Time
		for _, t := range p.Types {
			if t.Nominal[job] >= 0 {
				ends = append(ends, in.End(t.Machines[0], t.Nominal[job]+t.Deviation[job]))
			}
		}
		return &TooLongError{in.JobName(job), slices.MinFunc(ends, robsched.Time.Cmp)}
	}
	if p.Jobs == 0 {
		s.schedule = robsched.Schedule{}
	}
	return nil
}

// accept takes a schedule that meets the deadline, if it uses fewer machines.
func (s *countSearch) accept(schedule robsched.Schedule) {
	if len(schedule) > 0 && (s.schedule == nil || slices.Max(schedule)+1 < s.count.Needed) {
		s.schedule, s.count.Needed = schedule, slices.Max(schedule)+1
		s.report()
	}
}

func (s *countSearch) report() {
	if s.Progress != nil {
		s.Progress(s.count)
	}
}

// tryAll looks for a first schedule. Should there be none, the best makespan is wanted, so it searches for that.
func (s *countSearch) tryAll(ctx context.Context) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	result, err := Solve(ctx, s.all.Instance, robsched.Options{Threads: s.opts.Threads, Seed: s.opts.Seed, Progress: func(p robsched.Progress) {
		if p.Makespan.Cmp(s.Deadline) <= 0 {
			cancel()
		}
	}})
	if err == nil && result.Makespan.Cmp(s.Deadline) > 0 {
		err = &MissedError{result}
	}
	if err == nil {
		s.accept(result.Schedule)
	}
	return err
}

// bisect closes in on the count. Only the last question, about one machine fewer than
// the best schedule has, is worth any amount of work. Another that takes long is left open.
func (s *countSearch) bisect(ctx context.Context) error {
	quickWork := int64(30e6 + 20_000*s.all.Jobs)
	next, open := s.tooFew(), 0 // the counts below open are not worth a quick try
	for c := &s.count; !c.Proven() && float64(c.Needed-c.LowerBound) > s.opts.Gap*float64(c.Needed) && ctx.Err() == nil; next = 0 {
		if next < c.LowerBound || next >= c.Needed {
			next = min((max(c.LowerBound, open)+c.Needed)/2, c.Needed-1)
		}
		work := quickWork
		if next == c.Needed-1 {
			work = 0
		}
		decided, err := s.decide(ctx, next, work)
		if err != nil {
			return err
		}
		if !decided {
			open = next + 1
		}
	}
	return nil
}

// tooFew returns a count that the jobs' shares are likely to refute at once, or 0.
func (s *countSearch) tooFew() int {
	if !s.all.Alike() {
		return 0
	}
	var total float64
	capacity := s.all.Capacities(s.Deadline)[0]
	for job := range s.all.Jobs {
		part, whole, _ := shares.Of(&s.all.Types[0], job, s.all.Gamma, capacity)
		total += float64(part) / float64(whole)
	}
	return int(total * (1 - 1e-9))
}

// on returns the instance with so many machines.
func (s *countSearch) on(count int) (*robsched.Instance, error) {
	in := s.all.Instance
	if count <= in.Machines() {
		return in.Leading(count)
	}
	spec := in.Spec()
	spec.Machines = slices.Repeat([]robsched.Machine{{Speed: in.Speed(0), Ready: in.Ready(0)}}, count)
	for j := range spec.Jobs {
		job := &spec.Jobs[j]
		job.Nominal, job.Deviation, job.Machines = job.Nominal[:1], job.Deviation[:min(1, len(job.Deviation))], nil
	}
	return robsched.New(spec)
}

// decide asks whether so many machines meet the deadline, and reports whether it got an answer.
func (s *countSearch) decide(ctx context.Context, count int, work int64) (bool, error) {
	in, err := s.on(count)
	if err != nil {
		return false, err
	}
	ctx, holder, err := incumbent.BeginMetered(ctx, "auto", in, robsched.Options{WorkLimit: work, Threads: s.opts.Threads, Notice: s.opts.Notice})
	if err != nil {
		return false, err
	}
	defer holder.Close()
	portfolio.Decide(ctx, holder, in, s.Deadline, s.opts.Seed, s.Certify)
	result, evidence, err := holder.ResultWithEvidence()
	switch {
	case err != nil:
		return false, err
	case result.Makespan.Cmp(s.Deadline) <= 0:
		s.accept(result.Schedule)
	case result.LowerBound.Cmp(s.Deadline) > 0:
		s.count.LowerBound = count + 1
		s.proof, _ = evidence.(func() *verify.Certificate)
		s.report()
	default:
		return false, nil
	}
	return true, nil
}

// finish evens out the schedule, and gives it a quick bound on its makespan.
func (s *countSearch) finish(ctx context.Context) (*Packing, error) {
	if s.count.LowerBound > s.count.Needed {
		return nil, errors.New("internal error: fewest derived a bound above its count")
	}
	in, err := s.on(max(1, s.count.Needed))
	if err != nil {
		return nil, err
	}
	ctx, holder, err := incumbent.Begin(ctx, "auto", in, robsched.Options{Start: s.schedule})
	if err != nil {
		return nil, err
	}
	defer holder.Close()
	p := problem.New(in)
	localsearch.ThenEvenOut(ctx, p, holder, func(ctx context.Context) int64 {
		_, makespan := holder.Bracket()
		holder.Raise(shares.NewPriceSearch(p).Raise(workshare.Alone(ctx), makespan).Value, robsched.ProofExact)
		return 10_000 * int64(p.Jobs)
	})
	packing := &Packing{Instance: in}
	if packing.Result, err = holder.Result(); err != nil {
		return nil, err
	}
	packing.Result.Deadline, packing.Result.Count = new(s.Deadline), new(s.count)
	switch {
	case !s.Certify:
	case s.proof != nil:
		packing.Certificate = s.proof()
	default:
		packing.Certificate = &verify.Certificate{
			Version: 1, Jobs: in.Jobs(), Machines: max(0, s.count.LowerBound-1), Gamma: in.Gamma(), Bound: "0", Units: []string{"1"},
		}
	}
	return packing, nil
}
