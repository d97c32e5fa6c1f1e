package compact

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/incumbent"
	"github.com/robsched/robsched/internal/problem"
	"github.com/robsched/robsched/lp"
)

// maxTicks is the largest span that HiGHS is shown. Its tolerance of 1e-6 on
// an assignment must stay well below one tick.
const maxTicks = 200_000

// maxPairs limits jobs times machines. HiGHS needs some gigabytes at this size.
const maxPairs = 1_000_000

// CheckSize refuses an instance whose model would not fit in memory.
func CheckSize(in *robsched.Instance) error {
	if int64(in.Jobs())*int64(in.Machines()) > maxPairs {
		return fmt.Errorf("%w: the compact model takes up to %d pairs of a job and a machine, and this instance has %d jobs on %d machines; use the algorithm auto",
			robsched.ErrUnsupported, maxPairs, in.Jobs(), in.Machines())
	}
	return nil
}

// Improve runs HiGHS from the schedule in best until the gap is at most
// opts.Gap or ctx ends, and reports schedules and bounds to best.
//
// HiGHS only ever sees whole numbers up to maxTicks. Finer times are rounded
// down, which makes the model a relaxation: its bound still holds, but may fall
// short of the optimum.
func Improve(ctx context.Context, p *problem.Problem, best *incumbent.Holder, opts robsched.Options) error {
	lower, _ := bracket(p)
	best.Raise(robsched.TimeFromRat(lower), robsched.ProofExact)
	exact := exactTick(p)
	for s := (&search{best: best, gap: opts.Gap}); !s.settled() && ctx.Err() == nil; {
		_, makespan := best.Bracket()
		tick, limit := exact, makespan.Rat()
		if exceeds(limit, maxTicks, tick) {
			tick = new(big.Rat).Quo(limit, big.NewRat(maxTicks, 1))
		}
		// A far better schedule than the start allows another round with shorter ticks.
		if s.model != nil && (s.tick == exact || tick != exact && !exceeds(s.tick, 2, tick)) {
			best.Notice("floating point cannot settle times this fine; the algorithm auto can")
			break
		}
		s.load(ctx, newModel(p, tick, true, lower, limit))
		err := s.prove(ctx, opts.Seed)
		if errors.Is(err, lp.ErrUnavailable) {
			return err
		}
		if err != nil {
			best.Notice(fmt.Sprintf("compact keeps its best schedule and bound, but cannot go on: %v", err))
		}
		if !s.solved {
			break
		}
	}
	return nil
}

// search is the model as HiGHS has it.
type search struct {
	*model
	best    *incumbent.Holder
	gap     float64
	program lp.Model
	ids     []id // by column
	solved  bool // two runs agree on the optimum of the model
}

func (s *search) settled() bool {
	bound, makespan := s.best.Bracket()
	return robsched.Progress{Makespan: makespan, LowerBound: bound}.Gap() <= s.gap
}

// load builds the program. It leaves it incomplete if ctx ends.
func (s *search) load(ctx context.Context, m *model) {
	s.model, s.program, s.ids, s.solved = m, lp.Model{}, nil, false
	index := map[id]lp.Row{}
	for row := range s.rows() {
		if ctx.Err() != nil {
			return
		}
		if row.kind == jobRow {
			index[row] = s.program.AddRow(1, 1)
		} else {
			index[row] = s.program.AddRow(math.Inf(-1), s.rightSide(row))
		}
	}
	var cells []cell
	var entries []lp.Entry
	for column := range s.columns() {
		if ctx.Err() != nil {
			return
		}
		cells, entries = s.cells(cells[:0], column), entries[:0]
		for _, c := range cells {
			entries = append(entries, lp.Entry{Row: index[c.id], Value: c.value})
		}
		s.ids = append(s.ids, column)
		switch column.kind {
		case spanColumn:
			s.program.AddInteger(1, s.lower, s.upper, entries...)
		case assignColumn, usedColumn:
			s.program.AddInteger(0, 0, 1, entries...)
		default:
			s.program.AddColumn(0, 0, math.Inf(1), entries...)
		}
	}
}
