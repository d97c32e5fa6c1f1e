package belief

import (
	"math"
	"slices"

	"github.com/robsched/robsched/internal/portable"
	"github.com/robsched/robsched/milp/internal/simd"
)

// sums finds how each job changes the weight of a machine's sets, if the jobs come
// independently and a set weighs exp(-tilt * idle room). It starts from the likeliest
// set, so each job is a change in the load that has a chance of at most a half.
type sums struct {
	changes    []change
	room, tilt float64 // the room is beside the likeliest set
	// The mean and the variance of the total change, and the variance of the number of changes.
	mean, variance, spread float64
	table                  []float64
}

type change struct {
	size, chance float64 // the size is negative if the job leaves
	leaves       bool
	gain         float64 // the factor by which it changes the weight
}

func (s *sums) reset(room, tilt float64) {
	*s = sums{changes: s.changes[:0], room: room, tilt: tilt, table: s.table}
}

func (s *sums) add(size, chance float64) {
	c := change{size: size, chance: chance}
	if chance > 0.5 {
		c, s.room = change{size: -size, chance: 1 - chance, leaves: true}, s.room-size
	}
	spread := float64(c.chance * (1 - c.chance))
	s.changes, s.mean = append(s.changes, c), s.mean+float64(c.chance*c.size)
	s.variance, s.spread = s.variance+float64(spread*size*size), s.spread+spread
}

// odds returns the weight of the sets with a job over that of those without.
func (s *sums) odds(job int) float64 {
	if s.changes[job].leaves {
		return 1 / s.changes[job].gain
	}
	return s.changes[job].gain
}

// solve returns its work.
func (s *sums) solve() int64 {
	const many = 2 // from this spread on, the total is nearly normal
	if s.spread < many {
		return s.convolve()
	}
	for k := range s.changes {
		c := &s.changes[k]
		short := s.room - 1/s.tilt - s.mean + float64(c.chance*c.size)
		variance := max(s.variance-float64(c.chance*(1-c.chance)*c.size*c.size), 1)
		c.gain = portable.Exp(min(max(c.size*(short-float64(c.size/2))/variance, -100), 100))
	}
	return int64(40 * len(s.changes))
}

// convolve works on a table of the total change. Row k holds the weight that
// each total has once the likely changes from the k-th on have had their chance.
func (s *sums) convolve() (work int64) {
	const rare, mostCells, tiny = 0.003, 256, 1e-200
	likely, largest, reach := 0, 0.0, math.Abs(s.room-s.mean)
	for _, c := range s.changes {
		if largest = max(largest, math.Abs(c.size)); c.chance > rare {
			likely, reach = likely+1, max(reach, math.Abs(c.size))
		}
	}
	reach += math.Abs(s.mean) + float64(1.5*math.Sqrt(s.variance))
	unit := math.Ceil(max(1, 1/s.tilt, max(reach, largest)/mostCells) - 0.5)
	cells := func(load float64) int { return int(math.Round(load / unit)) }
	margin, width := cells(largest), simd.Pad(2*cells(reach)+1)
	stride, zero := width+2*margin, cells(reach)
	s.table = slices.Grow(s.table[:0], (likely+3)*stride)[:(likely+3)*stride]
	clear(s.table)
	row := func(k, shift int) []float64 { return s.table[k*stride+margin+shift:][:width] }
	step := func(to, from, shift int, chance float64) {
		copy(row(to, 0), row(from, 0))
		simd.AddScaled(row(to, 0), row(from, shift), chance/(1-chance))
	}
	s.weighTotals(s.table[likely*stride:][:stride], s.room+float64(float64(zero+margin)*unit), unit)
	k := likely
	for _, c := range slices.Backward(s.changes) {
		if c.chance > rare {
			step(k-1, k, cells(c.size), c.chance)
			k--
		}
	}
	// Two further rows take turns to hold the chance of each total of the changes so far.
	before, spare := likely+1, likely+2
	row(before, 0)[zero] = 1
	weight := func(k, shift int) float64 { return simd.Dot(row(before, 0), row(k, shift)) + tiny }
	for i := range s.changes {
		if c := &s.changes[i]; c.chance > rare {
			k++
			c.gain = weight(k, cells(c.size)) / weight(k, 0)
			step(spare, before, -cells(c.size), c.chance)
			before, spare = spare, before
		}
	}
	whole := weight(likely, 0)
	for i := range s.changes {
		if c := &s.changes[i]; c.chance <= rare {
			c.gain = weight(likely, cells(c.size)) / whole
		}
	}
	return int64(200 + 5*stride + (len(s.changes)+5*likely)*(20+width/5))
}

// weighTotals fills a row, whose first cell leaves this room idle. An overload keeps a
// little weight, which shows the way back. That falls faster than the tilt, or else
// one machine would take the excess of all.
func (s *sums) weighTotals(row []float64, idle, unit float64) {
	const leak, steeper, least = 0.01, 2, 1e-100
	full := min(max(int(math.Floor(idle/unit)), -1), len(row)-1) // the last cell that fits
	rate := float64(s.tilt * unit)
	weight, factor := portable.Exp(-min(s.tilt*max(0, idle-float64(float64(full)*unit)), 200)), portable.Exp(-min(rate, 200))
	for cell := full; cell >= 0; cell-- {
		row[cell], weight = weight, max(weight*factor, least)
	}
	weight, factor = leak*portable.Exp(-min(steeper*s.tilt*max(0, float64(float64(full+1)*unit)-idle), 200)), portable.Exp(-min(steeper*rate, 200))
	for cell := full + 1; cell < len(row); cell++ {
		row[cell], weight = weight, max(weight*factor, least)
	}
}
