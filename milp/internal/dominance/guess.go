package dominance

import (
	"math/bits"
	"slices"
)

// Guess goes on from a reduced problem, and leaves p as it is. A few short jobs can stop the
// reduction, by completing almost any machine. So it sets aside, one after another, the job
// that adds most subset sums. That may lose every schedule, so it only serves to find one.
func (p *Packing) Guess() *Packing {
	const fewJobs, mostAside = 40, 4
	g := *p
	g.Packed, g.Left = slices.Clone(p.Packed), slices.Clone(p.Left)
	var aside []int
	for len(g.Left) > fewJobs && len(aside) < mostAside && len(g.long()) > 0 && g.going() {
		at := g.mostVersatile()
		aside, g.Left = append(aside, g.Left[at]), slices.Delete(g.Left, at, at+1)
		g.Reduce()
	}
	g.Left = append(g.Left, aside...)
	return &g
}

// mostVersatile returns the place in Left of the short job without which fewest sums remain.
func (p *Packing) mostVersatile() (best int) {
	room, fewest := p.capacity/2, int(p.capacity)
	for at := len(p.long()); at < len(p.Left) && p.going(); at++ {
		count := 0
		for _, word := range p.sums(room, []int64{p.loads[p.Left[at]]}).Bits() {
			count += bits.OnesCount(uint(word))
		}
		if count < fewest {
			best, fewest = at, count
		}
	}
	return best
}
