// Package portfolio decides which subsolvers run on an instance, and shares the cores among them.
//
// table.go is the whole policy: a row for each subsolver, with its conditions on the
// instance's shape and its share of the work. share.go has how a share follows results.
package portfolio

import (
	"context"
	"fmt"
	"path"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/incumbent"
	"github.com/robsched/robsched/internal/localsearch"
	"github.com/robsched/robsched/internal/problem"
	"github.com/robsched/robsched/internal/volume"
	"github.com/robsched/robsched/internal/workshare"
	"github.com/robsched/robsched/milp/internal/bounding"
	"github.com/robsched/robsched/milp/internal/subproblem"
	"github.com/robsched/robsched/milp/internal/subsolvers"
	"github.com/robsched/robsched/verify"
)

// Solve runs until ctx ends, which the holder brings about once the gap is closed, or until no subsolver can do more.
// The evidence for each bound is a func() *verify.Certificate. An error wraps [robsched.ErrFault], and leaves the holder valid.
func Solve(ctx context.Context, h *incumbent.Holder, in *robsched.Instance, settings Settings) error {
	r := &run{Settings: settings, problem: problem.New(in), holder: h}
	localsearch.ThenEvenOut(ctx, r.problem, h, func(ctx context.Context) int64 {
		r.open(ctx, func() {})
		r.search(ctx, table)
		return r.total()
	})
	return r.fault
}

// Decide is like [Solve], but ends once the holder has a schedule that meets the deadline, or a bound above it.
func Decide(ctx context.Context, h *incumbent.Holder, in *robsched.Instance, deadline robsched.Time, settings Settings) error {
	r := &run{Settings: settings, problem: problem.New(in), holder: h}
	r.open(ctx, func() { h.Ask(r.problem.Floor(deadline), r.problem.Above(deadline)) })
	r.search(ctx, table)
	return r.fault
}

type run struct {
	Settings
	problem *problem.Problem
	holder  *incumbent.Holder
	board   *subsolvers.Board
	opening int64 // the work of open

	ctx     context.Context
	cancel  context.CancelFunc
	entries []*entry
	active  atomic.Int64 // the workers that have not ended, apart from the reserve
	watch   stallWatch

	once  sync.Once
	fault error
}

// open gives the holder a greedy schedule and the volume bound, whichever subsolvers run. It calls aim
// once the holder has both, and then looks for better schedules in the holder's bracket.
func (r *run) open(ctx context.Context, aim func()) {
	p, meter, prices := r.problem, workshare.Alone(ctx), volume.NewPriceSearch(r.problem)
	prove := func(bound robsched.Time, steps ...verify.Step) {
		r.holder.Prove(bound, func() *verify.Certificate { return (*subproblem.Model)(nil).Certificate(p, bound, steps) })
	}
	prove(robsched.Time{})
	localsearch.Construct(p, meter, r.holder, func() {
		_, makespan := r.holder.Bracket()
		bound := prices.Raise(meter, makespan)
		if len(bound.Prices) > 1 {
			bound.Prices = subproblem.PerMachine(p, bound.Prices)
		}
		if bound.Prices != nil {
			prove(bound.Value, verify.Step{Rule: "shares", Prices: bound.Prices})
		}
		aim()
	})
	r.board, r.opening = &subsolvers.Board{Rates: prices.Rates, Costs: prices.Costs}, meter.Total()
}

// search runs the rows that the shape and the selection call for.
func (r *run) search(ctx context.Context, rows []row) {
	r.ctx, r.cancel = context.WithCancel(ctx)
	defer r.cancel()
	_, makespan := r.holder.Bracket()
	s := measure(r.problem, makespan)
	cores := int(max(1, min(int64(r.holder.Threads()), 2*bounding.MaxPairs/max(1, s.pairs())))) // as many as there is memory for
	var first, workers []func(*workshare.Meter)
	for stream, row := range rows {
		role := r.roleOf(row, s)
		if role == absent || s.jobs == 0 {
			continue
		}
		e := r.enlist(row, s, role)
		count := 1
		if row.workers != nil && role == active {
			count = row.workers(cores)
		}
		if role == active {
			r.active.Add(int64(count))
		}
		for index := range count {
			worker := func(m *workshare.Meter) { r.work(e, index, uint64(stream+index*len(rows)), m) }
			if row.first {
				first = append(first, worker)
			} else {
				workers = append(workers, worker)
			}
		}
	}
	r.holder.Describe(r.statistics)
	workshare.Run(r.ctx, 1, first...)
	workshare.Run(r.ctx, r.holder.Threads(), workers...)
}

func (r *run) enlist(row row, s shape, role role) *entry {
	e := &entry{name: row.name, subsolver: row.build(s, r.techniques), share: usual(s), reserve: role == reserve}
	switch {
	case e.reserve:
		e.share = onTrial
	case row.share != nil:
		e.share = row.share(s)
	}
	if !e.reserve {
		r.board.Announce(e.subsolver)
	}
	r.entries = append(r.entries, e)
	return e
}

// survive turns a panic in a subsolver into the run's fault, and ends the run. Others may be waiting for that subsolver.
func (r *run) survive(name string) {
	if cause := recover(); cause != nil {
		fault := fmt.Errorf("%w: %s: %v, at %s", robsched.ErrFault, name, cause, origin())
		r.once.Do(func() { r.fault = fault })
		r.cancel()
	}
}

// origin returns the line that panicked. Only survive may call it.
func origin() string {
	const below = 2 // origin and survive
	for depth := below; ; depth++ {
		caller, file, line, ok := runtime.Caller(depth)
		if !ok || !strings.HasPrefix(runtime.FuncForPC(caller).Name(), "runtime.") {
			return fmt.Sprintf("%s/%s:%d", path.Base(path.Dir(file)), path.Base(file), line)
		}
	}
}

// total returns the work so far.
func (r *run) total() int64 {
	work := r.opening
	for _, e := range r.entries {
		work += e.work.Load()
	}
	return work
}

func (r *run) statistics() *robsched.Statistics {
	s := &robsched.Statistics{Subsolvers: []robsched.SubsolverStatistics{}}
	for _, e := range r.entries {
		if e.started.Load() {
			s.Subsolvers = append(s.Subsolvers, robsched.SubsolverStatistics{
				Name: e.name, Work: e.work.Load(), Schedules: int(e.schedules.Load()), Bounds: int(e.bounds.Load()),
			})
		}
	}
	return s
}
