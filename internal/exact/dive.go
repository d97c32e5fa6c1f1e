package exact

import (
	"slices"

	"github.com/robsched/robsched"
)

// dive looks for a schedule by giving whole columns of the fractional solution
// to machines and solving what is left. It backtracks a limited number of times.
type dive struct {
	*worker
	found  func(schedule robsched.Schedule, fits bool)
	going  func() bool
	budget int     // nodes left
	noise  float64 // how far the choice of a column strays from the largest value
}

// search reports whether it found a schedule below n with at most so many second choices.
func (d *dive) search(n *node, discrepancies int) bool {
	if d.budget--; !d.going() || !d.look(n) {
		return false
	}
	d.stats.diveNodes++
	if d.solution = d.solution[:0]; len(d.free) > 0 && d.bound(tune("diveacc", 1)) != undecided {
		return false
	}
	schedule := d.rounded()
	fits := d.fits(schedule)
	if d.found(schedule, fits); fits || len(d.solution) == 0 {
		return fits
	}
	machines := 0
	for _, c := range n.classes {
		machines += len(c.machines)
	}
	options := slices.Clone(d.solution)
	for i := range options {
		options[i].value *= 1 + d.noise*d.random.Float64()
	}
	slices.SortStableFunc(options, func(a, b usage) int { return int(1e6 * (b.value - a.value)) })
	if narrowed, _ := d.narrow(); narrowed != nil {
		n = narrowed
	}
	for tried, u := range options {
		if tried > discrepancies || d.budget <= 0 && tried > 0 {
			break
		}
		child := n.placing(d.model.jobs)
		child.place(u.class, u.jobs)
		if tried == 0 {
			d.placeMore(child, options[1:], machines/int(tune("bulk", 12)))
		}
		child.dropEmpty()
		if d.search(child, discrepancies-tried) {
			return true
		}
	}
	return false
}

// placeMore places up to so many further columns that the solution nearly takes whole.
func (d *dive) placeMore(n *node, options []usage, most int) {
	for _, u := range options {
		if most == 0 || u.value < 0.7 {
			return
		}
		if len(n.classes[u.class].machines) > 0 && !slices.ContainsFunc(u.jobs, func(job int32) bool { return n.placed[job] >= 0 }) {
			n.place(u.class, u.jobs)
			most--
		}
	}
}
