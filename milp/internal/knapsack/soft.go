package knapsack

import (
	"iter"
	"slices"

	"github.com/robsched/robsched/internal/portable"
	"github.com/robsched/robsched/milp/internal/reuse"
	"github.com/robsched/robsched/milp/internal/simd"
)

// Soft is the table recursion with every maximum smoothed, in floating point.
// Its derivative spreads one machine over all the nearly most profitable sets, so a
// single pass says something about every job. It only guides: it proves nothing.
//
// It takes problems with no forced item and no condition on the pivot.
type Soft struct {
	// Work grows by about the nanoseconds that each call takes.
	Work int64

	problem      *Problem
	stride       int
	steps        []softStep
	mixes        []mix // by tier
	cells, parts []float32
	inflows      [][]inflow // by cell
}

// Tier is some machines that have the problem's items, and its capacity or less.
type Tier struct {
	Capacity int64
	Machines int
}

// mix is what a machine of a tier takes. The parts add up to 1.
type mix struct {
	lower float64   // the part in which it does as one of the tier before
	ends  []softEnd // of the sets that are too large for that
}

type softEnd struct {
	cell int
	part float64
}

// softStep is some copies of an item, taken from one layer: width cells from source to target.
type softStep struct {
	job, copies           int32
	source, target, width int
	parts                 int
}

// unreached is the profit of a cell that no set has.
const unreached = -1e6

// Plan lays the recursion out for a problem, and returns the cells that one pass visits. An item stands for
// so many equal jobs, or for one if counts is nil. The steps grow with the logarithm of that at most.
func (s *Soft) Plan(p *Problem, counts []int32) (cells int) {
	spans, gamma := s.begin(p), p.Gamma
	for i, item := range p.Items {
		count := int64(1)
		if counts != nil {
			count = int64(counts[i])
		}
		if count > int64(gamma)+1 && (count-int64(gamma)+1)*item.Nominal > p.Capacity {
			s.takeAnyNumber(i, spans)
			continue
		}
		singles := min(count, int64(gamma)) // no more can overrun
		for range singles {
			for from := gamma; from >= 0; from-- {
				s.take(i, 1, from, spans[from], spans)
			}
		}
		for copies := range Bundles(count - singles) {
			s.take(i, copies, gamma, spans[gamma], spans)
		}
	}
	return s.visits()
}

// Bundles divides a number of copies into 1, 2, 4 and so on, and the rest. Any number up to it is a choice of those.
func Bundles(count int64) iter.Seq[int64] {
	return func(yield func(int64) bool) {
		for copies := int64(1); count > 0 && yield(min(copies, count)); copies *= 2 {
			count -= copies
		}
	}
}

// takeAnyNumber adds the steps of an item that has more copies than fit.
func (s *Soft) takeAnyNumber(item int, spans []span) {
	gamma, size := s.problem.Gamma, int32(s.problem.Items[item].Nominal)
	for from := range gamma {
		s.take(item, 1, from, spans[from], spans)
	}
	// The last layer leads to itself. So it goes down in pieces, each of which feeds the next.
	for high := spans[gamma].high; high >= spans[gamma].low; high -= size {
		s.take(item, 1, gamma, span{max(high-size+1, spans[gamma].low), high}, spans)
	}
}

// begin returns the cells that sets reach in each layer, before any item.
func (s *Soft) begin(p *Problem) []span {
	s.problem, s.steps, s.stride = p, s.steps[:0], simd.Pad(int(p.Capacity)+1)+2*simd.Lanes
	spans := slices.Repeat([]span{nowhere}, p.Gamma+1)
	spans[0] = span{int32(p.Capacity), int32(p.Capacity)}
	return spans
}

// take adds the step in which some cells of a layer take copies of an item, and widens the span of the layer that it leads to.
func (s *Soft) take(item int, copies int64, from int, source span, spans []span) {
	to, size := min(from+1, s.problem.Gamma), copies*s.problem.size(item, from)
	if size > int64(source.high) {
		return
	}
	reach := span{max(0, source.low-int32(size)), source.high - int32(size)}
	width := simd.Pad(int(reach.high-reach.low) + 1)
	s.steps = append(s.steps, softStep{s.problem.Items[item].Job, int32(copies), from*s.stride + int(reach.low) + int(size), to*s.stride + int(reach.low), width, s.visits()})
	spans[to] = span{min(spans[to].low, reach.low), max(spans[to].high, reach.high)}
	s.Work += 10
}

// visits returns the cells of all steps.
func (s *Soft) visits() int {
	if last := len(s.steps) - 1; last >= 0 {
		return s.steps[last].parts + s.steps[last].width
	}
	return 0
}

// Solve returns the smoothed profit of the most profitable sets of some machines, and passes to cover the part of each
// job in those, in several pieces. Sets within about width of the most profitable count. The tiers come by rising capacity.
func (s *Soft) Solve(tiers []Tier, profit func(job int32) float64, width float64, cover func(job int32, part float64)) (total float64) {
	s.cells, s.parts = reuse.Grown(s.cells, (s.problem.Gamma+1)*s.stride), reuse.Grown(s.parts, s.visits())
	for i := range s.cells {
		s.cells[i] = unreached
	}
	s.cells[s.problem.Capacity] = 0
	for _, step := range s.steps {
		simd.SoftRelax(s.cells[step.target:][:step.width], s.cells[step.source:], s.parts[step.parts:], float32(profit(step.job)*float64(step.copies)), float32(width))
	}
	s.mixes = reuse.Grown(s.mixes[:cap(s.mixes)], len(tiers))
	earns, high := float64(unreached), int(s.problem.Capacity)+1
	for k, tier := range tiers {
		low := int(max(0, s.problem.Capacity-tier.Capacity))
		earns, high = s.mix(&s.mixes[k], earns, low, high, width/3), low
		total += float64(earns * float64(tier.Machines))
	}
	clear(s.cells)
	var machines float64
	for k, m := range slices.Backward(s.mixes) {
		machines += float64(tiers[k].Machines)
		for _, end := range m.ends {
			s.cells[end.cell] = float32(end.part * machines)
		}
		machines = float64(machines * m.lower)
	}
	for _, step := range slices.Backward(s.steps) {
		part := simd.FlowBack(s.cells[step.target:][:step.width], s.cells[step.source:], s.parts[step.parts:])
		cover(step.job, float64(part*float64(step.copies)))
	}
	s.Work += int64(len(s.parts)/2 + 25*len(s.steps) + 6*len(s.cells) + 50*len(tiers))
	return total
}

// mix returns the smoothed maximum of what the tier before earns, and of the sets that leave from low up to before high.
func (s *Soft) mix(m *mix, before float64, low, high int, softness float64) float64 {
	most := before
	for start := 0; start < len(s.cells) && low < high; start += s.stride {
		most = max(most, float64(slices.Max(s.cells[start+low:start+high])))
	}
	m.ends, m.lower = m.ends[:0], portable.Exp((before-most)/softness)
	sum := m.lower
	for start := 0; start < len(s.cells); start += s.stride {
		for i, cell := range s.cells[start+low : start+high] {
			if float64(cell) >= most-float64(12*softness) {
				part := portable.Exp((float64(cell) - most) / softness)
				m.ends, sum = append(m.ends, softEnd{start + low + i, part}), sum+part
			}
		}
	}
	m.lower /= sum
	for i := range m.ends {
		m.ends[i].part /= sum
	}
	return most + float64(softness*portable.Log(sum))
}
