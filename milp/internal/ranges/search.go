package ranges

import (
	"cmp"
	"math"
	"slices"

	"github.com/robsched/robsched/internal/portable"
	"github.com/robsched/robsched/internal/workshare"
	"github.com/robsched/robsched/milp/internal/reuse"
	"github.com/robsched/robsched/milp/internal/simd"
	"github.com/robsched/robsched/milp/internal/smoothdual"
	"github.com/robsched/robsched/milp/internal/subproblem"
)

// Search looks for the duals of one node after another.
//
// What a class earns is the most over its parts. That maximum and the knapsacks
// are smoothed, for package smoothdual. Parts near the maximum are cut further.
type Search struct {
	Meter *workshare.Meter

	jobs      *Jobs
	node      *subproblem.Node
	knapsacks []knapsacks // by type
	softness  []float64   // by class
	usage     []float64
	cover     []float32
	bands     []float32 // by row
	smoothing Smoothing
	search    smoothdual.Search
	work      int64
	// listsAll is set once shortlists are given up.
	listsAll bool
}

// Smoothing says how far the search rounds off its corners, and for how long it goes on.
type Smoothing struct {
	// Jobs is the part of its dual by which a job's profit moves as it goes from left out to taken.
	Jobs float64
	// Ranges is the part of a machine's profit by which a range must fall short to be used e times less.
	Ranges float64
	Steps  int
}

func (s *Search) spend() bool {
	work := s.work
	s.work = 0
	return s.Meter.Spend(work)
}

// Optimise improves the duals of the rows in stages, and leaves the parts in the node's Ranges.
// It returns new duals, which total about the number of machines, or nil if the run is over.
func (s *Search) Optimise(jobs *Jobs, n *subproblem.Node, duals, capacities []float64, stages []Smoothing) []float64 {
	s.begin(jobs, n, capacities)
	rows, machines := len(jobs.counts), float64(jobs.model.Machines)
	x, scale := make([]float64, rows), make([]float64, rows)
	s.bands = reuse.Grown(s.bands, rows)
	if copy(x, duals); !(jobs.total(x) > 1e-9) || math.IsInf(jobs.total(x), 0) {
		copy(x, slices.Repeat([]float64{1}, rows))
	}
	factor := machines / jobs.total(x)
	for row := range x {
		x[row] *= factor
	}
	for _, s.smoothing = range stages {
		for row, count := range jobs.counts {
			band := s.smoothing.Jobs * max(x[row], 0.02*machines/float64(jobs.model.Jobs))
			s.bands[row], scale[row] = float32(band), band/count
		}
		for i := range s.knapsacks {
			s.knapsacks[i].show(s.knapsacks[i].kind, s.bands)
		}
		s.search.Start(smoothdual.Problem{Counts: jobs.counts, Machines: machines, Mobility: scale, Pricing: s.supply}, x)
		s.descend()
		copy(x, s.search.Duals())
	}
	for row := range x {
		x[row] = max(x[row], 0)
	}
	if s.finish(); !s.spend() {
		return nil
	}
	return x
}

// begin lays out the parts of each type: its classes' ranges, cut wherever one of them was before.
func (s *Search) begin(jobs *Jobs, n *subproblem.Node, capacities []float64) {
	s.jobs, s.node, s.softness = jobs, n, slices.Repeat([]float64{1}, len(n.Classes))
	s.knapsacks, s.cover = reuse.Grown(s.knapsacks[:cap(s.knapsacks)], len(jobs.kinds)), reuse.Grown(s.cover, simd.Pad(len(jobs.counts)))
	ends := make([][]subproblem.Range, len(jobs.kinds))
	for i, c := range n.Classes {
		ends[c.Type] = append(ends[c.Type], subproblem.Range{Last: c.First - 1, Price: -1})
		for _, r := range n.StartingRanges(i) {
			if r.Last >= c.First && r.First <= c.Last {
				r.Last = min(r.Last, c.Last)
				ends[c.Type] = append(ends[c.Type], r)
			}
		}
	}
	for i := range s.knapsacks {
		k := &s.knapsacks[i]
		k.kind, k.capacity, k.parts = &jobs.kinds[i], max(1, capacities[i]), k.parts[:0]
		slices.SortFunc(ends[i], func(a, b subproblem.Range) int {
			return cmp.Or(cmp.Compare(a.Last, b.Last), cmp.Compare(b.Price, a.Price))
		})
		first := int32(0)
		for at, r := range ends[i] {
			used := func(c subproblem.Class) bool { return c.Type == i && c.First <= first && r.Last <= c.Last }
			if r.Last >= first && slices.ContainsFunc(n.Classes, used) {
				priced := ends[i][at+slices.IndexFunc(ends[i][at:], func(r subproblem.Range) bool { return r.Price >= 0 })]
				k.parts = append(k.parts, s.newPart(k, first, r.Last, float32(priced.Price*k.unit)))
			}
			first = r.Last + 1
		}
		s.work += int64(2*len(k.rows) + 100*len(ends[i]))
	}
}

// partsOf returns the parts that make up the range of a class.
func (s *Search) partsOf(class int) []part {
	c := &s.node.Classes[class]
	from, to := s.knapsacks[c.Type].within(c)
	return s.knapsacks[c.Type].parts[from:to]
}

// descend runs one stage.
func (s *Search) descend() {
	const stepsPerCut = 10
	for done := 0; done < s.smoothing.Steps && s.Meter.Running(); done += stepsPerCut {
		changed := s.cut()
		if !s.listsAll {
			s.shortlist()
			changed = true
		}
		if changed || done == 0 {
			s.search.Refresh()
		}
		if s.search.Descend(s.Meter, min(stepsPerCut, s.smoothing.Steps-done)) == 0 {
			return
		}
	}
}

// cut halves the parts that are near a class's maximum and that overstate
// it by more than the softness. It reports whether there was one.
func (s *Search) cut() (changed bool) {
	const near = 6 // in units of the softness
	s.price(s.search.Duals())
	for i := range s.node.Classes {
		c := &s.node.Classes[i]
		k := &s.knapsacks[c.Type]
		for again := true; again && s.spend(); {
			from, to := k.within(c)
			most := mostEarned(k.parts[from:to])
			s.softness[i], again = s.smoothing.Ranges*max(most, 0.01), false
			for at := to - 1; at >= from; at-- {
				p := k.parts[at]
				if p.offer.Low == p.offer.High || p.best < most-float64(near*s.softness[i]) || s.overstatement(k, p) < s.softness[i] {
					continue
				}
				middle := k.Middle(p.First, p.Last)
				halves := []part{s.newPart(k, p.First, middle, p.offer.Price), s.newPart(k, middle+1, p.Last, p.offer.Price)}
				s.solve(k, &halves[0])
				s.solve(k, &halves[1])
				k.parts, again, changed = slices.Replace(k.parts, at, at+1, halves...), true, true
			}
		}
	}
	return changed
}

// price solves all knapsacks for the duals.
func (s *Search) price(x []float64) {
	for i := 0; i < len(s.knapsacks) && s.spend(); i++ {
		k := &s.knapsacks[i]
		k.setDuals(x)
		for at := range k.parts {
			k.parts[at].Machines = 0
			s.solve(k, &k.parts[at])
		}
		s.work += int64(len(k.rows))
	}
}

// use leaves in s.usage how many of a class's machines use each of its parts, and returns what they earn.
func (s *Search) use(class int, parts []part) float64 {
	most, sum, machines := mostEarned(parts), 0.0, float64(len(s.node.Classes[class].Machines))
	s.usage = reuse.Grown(s.usage, len(parts))
	for at := range parts {
		s.usage[at] = portable.Exp((parts[at].best - most) / s.softness[class])
		sum += s.usage[at]
	}
	for at := range parts {
		s.usage[at] *= machines / sum
	}
	s.work += int64(40 + 20*len(parts))
	return float64(machines * (most + float64(s.softness[class]*portable.Log(sum))))
}

// supply is a [smoothdual.Pricing].
func (s *Search) supply(x, gradient []float64) (value float64) {
	s.price(x)
	for i := range s.node.Classes {
		parts := s.partsOf(i)
		value += s.use(i, parts)
		for at, use := range s.usage {
			parts[at].Machines += use
		}
	}
	for i := 0; i < len(s.knapsacks) && s.spend(); i++ {
		k := &s.knapsacks[i]
		cover := s.cover[:len(k.Dual)]
		clear(cover)
		for _, p := range k.parts {
			if p.Machines > 1e-3 && p.room >= 0 {
				k.Cover(cover, p.offer, float32(p.Machines))
				s.work += int64(len(cover) / 5)
			}
		}
		for at, row := range k.rows {
			gradient[row] += float64(cover[at])
		}
		s.work += int64(len(k.rows))
	}
	for row, count := range s.jobs.counts {
		gradient[row] *= count
	}
	s.work += int64(2 * len(x))
	return value
}

// finish gives the node its parts, each with the price of its knapsack without smoothing.
func (s *Search) finish() {
	s.node.Ranges = make([][]subproblem.Range, len(s.node.Classes))
	for i := range s.node.Classes {
		s.use(i, s.partsOf(i))
		for _, use := range s.usage {
			s.node.Ranges[i] = append(s.node.Ranges[i], subproblem.Range{Machines: use})
		}
	}
	for i := 0; i < len(s.knapsacks) && s.spend(); i++ {
		k := &s.knapsacks[i]
		for at := range k.parts {
			p := &k.parts[at]
			if p.room < 0 { // it fits only a larger capacity, and without a price for that it would hold the bound below it
				p.room += (float64(s.jobs.limits[i]) - k.capacity) / k.unit
			}
			for _, p.offer.Width = range []float32{0.1, 0.01} {
				s.solve(k, p)
			}
			p.Price = float64(p.offer.Price) / k.unit
		}
	}
	for i, ranges := range s.node.Ranges {
		for at, p := range s.partsOf(i) {
			p.Machines = ranges[at].Machines
			ranges[at] = p.Range
		}
	}
}
