package bounding

import (
	"math"
	"slices"

	"github.com/robsched/robsched/internal/portable"
	"github.com/robsched/robsched/milp/internal/reuse"
	"github.com/robsched/robsched/milp/internal/simd"
	"github.com/robsched/robsched/milp/internal/subproblem"
)

// rangeSearch looks for weights that refute a node if machines may take parts
// of jobs. Each class's pivot range is cut into parts. Within one, a machine is
// a fractional knapsack, so the cost grows with neither gamma nor the numbers.
//
// What a class holds is the most over its parts. That maximum and the knapsacks
// are smoothed, and L-BFGS minimises what the machines hold against the
// logarithm of the jobs' weight. Parts near the maximum are cut further.
type rangeSearch struct {
	*Bounder
	classes []rangeClass
	// By row. The weights total about the number of machines.
	bands     []float64
	cover     []float32
	machines  float64
	smoothing Smoothing
}

// Smoothing says how far the search rounds off its corners, and for how long it goes on.
type Smoothing struct {
	// Jobs is the part of its weight by which a job's profit moves as it goes from left out to taken.
	Jobs float64
	// Ranges is the part of a machine's weight by which a range must be lighter to be used e times less.
	Ranges float64
	Steps  int
}

type rangeClass struct {
	simd.Jobs // sizes are parts of the capacity
	*subproblem.Class
	loads  *subproblem.Loads
	pinned []int32
	// The class has its free jobs in its own order, with their rows and ranks.
	rows, ranks []int32
	capacity    float64
	softness    float64
	parts       []part
}

// part is a range of pivots with its knapsack.
type part struct {
	subproblem.Range
	offer       simd.Offer
	room, holds float64
}

// WeighRanges improves the current node's weights and ranges in stages, and
// reports whether the run goes on. The node must have a free job. A job is kept
// off the machine types whose limit it exceeds alone.
func (b *Bounder) WeighRanges(limits []int64, stages []Smoothing) bool {
	s := &b.ranges
	s.begin(b, limits)
	x := make([]float64, len(s.bands))
	weights := b.normalised(slices.Clone(b.Node.Weights))
	for row, job := range b.Free {
		x[row] = weights[job] * s.machines
	}
	for _, s.smoothing = range stages {
		for row := range b.Free {
			s.bands[row] = s.smoothing.Jobs * max(x[row], 0.02*s.machines/float64(len(b.Free)))
		}
		for i := range s.classes {
			c := &s.classes[i]
			for k, row := range c.rows {
				c.Band[k], c.Steepness[k] = float32(s.bands[row]), float32(1/s.bands[row])
			}
		}
		s.minimiser.Start(x, s.bands)
		s.descend()
		copy(x, s.minimiser.X)
	}
	for row, job := range b.Free {
		weights[job] = max(x[row], 0)
	}
	b.Node.Weights, b.Node.Ranges = weights, make([][]subproblem.Range, len(s.classes))
	for i := range s.classes {
		c := &s.classes[i]
		for _, p := range c.parts {
			for _, width := range []float32{0.1, 0.01} { // the price of the knapsack without smoothing
				p.offer.Width = width
				s.solve(c, &p)
			}
			p.Price = float64(p.offer.Price) / c.capacity
			b.Node.Ranges[i] = append(b.Node.Ranges[i], p.Range)
		}
	}
	return b.Spend()
}

func (s *rangeSearch) begin(b *Bounder, limits []int64) {
	rows := simd.Pad(len(b.Free))
	s.Bounder, s.machines, s.bands, s.cover = b, float64(b.Model.Machines), make([]float64, rows), reuse.Grown(s.cover, rows)
	s.classes = reuse.Grown(s.classes[:cap(s.classes)], len(b.Node.Classes))
	for i := range s.classes {
		c, class := &s.classes[i], &b.Node.Classes[i]
		c.Class, c.loads, c.pinned, c.capacity = class, &b.Model.Types[class.Kind], b.Classes[i].Pinned, float64(max(1, b.Capacities[class.Kind]))
		c.rows, c.ranks, c.Nominal, c.Deviation = c.rows[:0], c.ranks[:0], c.Nominal[:0], c.Deviation[:0]
		for rank, job := range c.loads.Order {
			if b.Row[job] >= 0 && class.Allowed.Has(job) && c.loads.Nominal[job]+c.loads.Deviation[job] <= limits[class.Kind] {
				c.rows, c.ranks = append(c.rows, b.Row[job]), append(c.ranks, int32(rank))
				c.Nominal, c.Deviation = append(c.Nominal, c.share(c.loads.Nominal[job])), append(c.Deviation, c.share(c.loads.Deviation[job]))
			}
		}
		size := simd.Pad(max(1, len(c.rows)))
		c.Weight, c.Band, c.Steepness = reuse.Grown(c.Weight, size), reuse.Grown(c.Band, size), reuse.Grown(c.Steepness, size)
		for k := len(c.rows); k < size; k++ { // padding that no price takes
			c.Nominal, c.Deviation, c.Weight[k], c.Band[k], c.Steepness[k] = append(c.Nominal, 0), append(c.Deviation, 0), -1, 1e-3, 1e3
		}
		c.parts, c.softness = c.parts[:0], 1
		first := class.First
		for _, r := range b.Node.StartingRanges(i) {
			if r.Last >= first && first <= class.Last {
				r.Last = min(r.Last, class.Last)
				c.parts, first = append(c.parts, s.newPart(c, first, r.Last, float32(r.Price*c.capacity))), r.Last+1
			}
		}
	}
	b.Work += int64(10 * rows * len(s.classes))
}

func (c *rangeClass) share(load int64) float32 { return float32(float64(load) / c.capacity) }

func (s *rangeSearch) newPart(c *rangeClass, first, last int32, price float32) part {
	low, high := c.loads.Threshold(last), c.loads.Threshold(first)
	p := part{
		Range: subproblem.Range{First: first, Last: last},
		offer: simd.Offer{Price: price, Low: c.share(low), High: c.share(high), Width: 1},
	}
	p.room = 1 - c.loads.Committed(c.pinned, s.Model.Gamma, first, low)/c.capacity
	return p
}

// descend runs one stage.
func (s *rangeSearch) descend() {
	const stepsPerCut = 10
	for step := 0; step < s.smoothing.Steps && s.Meter.Running(); step++ {
		if step%stepsPerCut == 0 && (s.cut() || step == 0) {
			s.minimiser.Refresh(s.evaluate)
		}
		if !s.minimiser.Step(s.evaluate) {
			s.minimiser.Refresh(s.evaluate)
			if step%stepsPerCut == 0 {
				break
			}
			step += stepsPerCut - 1 - step%stepsPerCut
		}
		s.Work, s.minimiser.Work = s.Work+s.minimiser.Work, 0
	}
}

// cut halves the parts that are near their class's maximum and that overstate
// it by more than the softness. It reports whether there was one.
func (s *rangeSearch) cut() (changed bool) {
	const near = 6 // in units of the softness
	for i := range s.classes {
		c := &s.classes[i]
		s.weigh(c, s.minimiser.X)
		for again := true; again && s.Spend(); {
			most := c.most()
			c.softness, again = s.smoothing.Ranges*max(most, 0.01), false
			for k := len(c.parts) - 1; k >= 0; k-- {
				p := c.parts[k]
				if p.offer.Low == p.offer.High || p.holds < most-float64(near*c.softness) || s.overstatement(c, p) < c.softness {
					continue
				}
				middle := c.loads.Middle(p.First, p.Last)
				halves := []part{s.newPart(c, p.First, middle, p.offer.Price), s.newPart(c, middle+1, p.Last, p.offer.Price)}
				s.solve(c, &halves[0])
				s.solve(c, &halves[1])
				c.parts, again, changed = slices.Replace(c.parts, k, k+1, halves...), true, true
			}
		}
	}
	return changed
}

// overstatement is the worth of the overruns that a part's width lets go free.
func (s *rangeSearch) overstatement(c *rangeClass, p part) float64 {
	var free float64
	from, _ := slices.BinarySearch(c.ranks, p.First)
	to, _ := slices.BinarySearch(c.ranks, p.Last+1)
	for k := from; k < to; k++ {
		free += float64(c.Part(k, p.offer) * (c.Deviation[k] - p.offer.Low))
	}
	s.Work += int64(50 + 4*(to-from))
	return min(free, float64(s.Model.Gamma)*float64(p.offer.High-p.offer.Low)) * float64(p.offer.Price)
}

func (c *rangeClass) most() float64 {
	most := math.Inf(-1)
	for k := range c.parts {
		most = max(most, c.parts[k].holds)
	}
	return most
}

// solve finds the price at which a part's knapsack is just full, by Newton's method within a bracket.
func (s *rangeSearch) solve(c *rangeClass, p *part) {
	if p.room < 0 {
		p.holds = -1
		return
	}
	const accuracy = 1e-6
	price, low, high := float64(p.offer.Price), 0.0, math.Inf(1)
	reach := s.smoothing.Jobs * float64(p.offer.Width) * max(price, 0.01)
	for range 40 {
		p.offer.Price = float32(price)
		sums := c.Take(p.offer)
		s.Work += int64(30 + len(c.Weight)/3)
		excess := sums.Size - p.room
		p.holds = float64(float64(p.offer.Price)*p.room) + sums.Profit
		if excess > 0 {
			low = price
		} else {
			high = price
		}
		step := excess / (sums.Slope + 1e-30)
		if gain := float64(step * excess / 2); gain < accuracy && math.Abs(step) < reach {
			p.holds, p.offer.Price = p.holds-gain, float32(max(0, price+step))
			return
		}
		if (high-low)*math.Abs(excess) < accuracy/10 {
			return
		}
		if math.Abs(step) > reach {
			step, reach = math.Copysign(reach, step), 2*reach
		}
		if price = max(0, price+step); price >= high || price <= low && low > 0 {
			price = (low + high) / 2
		}
	}
}

// weigh solves a class's knapsacks for the weights.
func (s *rangeSearch) weigh(c *rangeClass, x []float64) {
	for k, row := range c.rows {
		c.Weight[k] = float32(x[row])
	}
	s.Work += int64(2 * len(c.rows))
	for k := range c.parts {
		s.solve(c, &c.parts[k])
	}
}

// evaluate is the function to minimise. It leaves in each part the number of machines that use it.
func (s *rangeSearch) evaluate(x, gradient []float64) float64 {
	total := 1e-9
	for _, weight := range x {
		total += weight
	}
	value := -s.machines * portable.Log(total)
	clear(gradient)
	for i := 0; i < len(s.classes) && s.Spend(); i++ {
		c := &s.classes[i]
		s.weigh(c, x)
		most, sum, machines := c.most(), 0.0, float64(len(c.Machines))
		for k := range c.parts {
			c.parts[k].Machines = portable.Exp((c.parts[k].holds - most) / c.softness)
			sum += c.parts[k].Machines
		}
		cover := s.cover[:len(c.Weight)]
		clear(cover)
		value += float64(machines * (most + float64(c.softness*portable.Log(sum))))
		for k := range c.parts {
			p := &c.parts[k]
			if p.Machines *= machines / sum; p.Machines > 1e-3 && p.room >= 0 {
				c.Cover(cover, p.offer, float32(p.Machines))
				s.Work += int64(len(cover) / 5)
			}
		}
		for k, row := range c.rows {
			gradient[row] += float64(cover[k])
		}
	}
	for row := range s.Free {
		gradient[row] -= s.machines / total
	}
	s.Work += int64(2 * len(x))
	return value
}
