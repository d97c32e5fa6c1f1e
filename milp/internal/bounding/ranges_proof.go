package bounding

import (
	"math"
	"slices"

	"github.com/robsched/robsched/milp/internal/subproblem"
	"github.com/robsched/robsched/verify"
)

// RangeProof is a node's weights and prices in whole numbers. What it refutes
// for some capacities, it refutes for all smaller ones.
type RangeProof struct {
	Step    verify.Step
	total   int64
	classes []provenClass
}

type provenClass struct {
	kind     int
	machines int64
	lines    []line
}

// line bounds what a machine holds with its pivot in one range: at a capacity
// from committed up, profit + price * (capacity - committed).
type line struct{ committed, profit, price int64 }

// ProveRanges rounds the weights and prices that WeighRanges left in the
// current node. The proof serves for capacities up to the limits.
func (b *Bounder) ProveRanges(limits []int64) *RangeProof {
	n, m := b.Node, b.Model
	// A typical price gets about five digits, unless that could overflow.
	const typicalPrice, ceiling = 1 << 17, 5e17
	var weight, capacity float64
	for _, job := range b.Free {
		weight += n.Weights[job]
	}
	for _, c := range n.Classes {
		capacity += float64(float64(len(c.Machines)) * float64(b.Capacities[c.Kind]+1))
	}
	scale := min(typicalPrice*capacity, ceiling/float64(m.Machines)) / max(weight, 1e-9)
	p := &RangeProof{Step: verify.Step{Rule: "ranges", Weights: make([]int64, m.Jobs)}}
	for _, job := range b.Free {
		p.Step.Weights[job] = int64(n.Weights[job] * scale)
		p.total += p.Step.Weights[job]
	}
	for i, c := range n.Classes {
		t, highest := &m.Types[c.Kind], ceiling/float64(limits[c.Kind]+1)
		group, proven := verify.Ranges{Machines: c.Machines}, provenClass{kind: c.Kind, machines: int64(len(c.Machines))}
		jobs := slices.DeleteFunc(slices.Clone(t.Order), func(job int32) bool {
			return b.Row[job] < 0 || !c.Allowed.Has(job) || t.Nominal[job]+t.Deviation[job] > limits[c.Kind]
		})
		weights, nominals, peaks := make([]int64, len(jobs)), make([]int64, len(jobs)), make([]int64, len(jobs))
		for k, job := range jobs {
			weights[k], nominals[k], peaks[k] = p.Step.Weights[job], t.Nominal[job], t.Nominal[job]+t.Deviation[job]
		}
		for _, r := range n.Ranges[i] {
			price, threshold := int64(math.Floor(min(r.Price*scale, highest))), t.Threshold(r.Last)
			group.Ends, group.Prices = append(group.Ends, min(int(r.Last), m.Jobs)), append(group.Prices, price)
			committed, possible := wholeCommitted(t, b.Classes[i].Pinned, m.Gamma, r.First, threshold, limits[c.Kind])
			if possible {
				before, _ := slices.BinarySearchFunc(jobs, r.First, func(job, first int32) int { return int(t.Rank[job] - first) })
				profit := profit(weights[:before], peaks, threshold, price) + profit(weights[before:], nominals[before:], 0, price)
				proven.lines = append(proven.lines, line{committed, profit, price})
			}
			b.Work += int64(len(jobs))
			b.Spend()
		}
		p.Step.Ranges, p.classes = append(p.Step.Ranges, group), append(p.classes, proven)
	}
	return p
}

// wholeCommitted is the load of gamma thresholds and the pinned jobs, if that can be within the limit.
func wholeCommitted(t *subproblem.Loads, pinned []int32, gamma int, first int32, threshold, limit int64) (int64, bool) {
	if gamma > 0 && threshold > limit/int64(gamma) {
		return 0, false
	}
	load := int64(gamma) * threshold
	for _, job := range pinned {
		if load += t.Nominal[job]; t.Rank[job] < first {
			load += t.Deviation[job] - threshold
		}
	}
	return load, load <= limit
}

func profit(weights, sizes []int64, discount, price int64) (total int64) {
	sizes = sizes[:len(weights)]
	for k, weight := range weights {
		total += max(0, weight-price*(sizes[k]-discount))
	}
	return total
}

// Refutes reports, in integers, whether no schedule of the node fits these capacities.
func (p *RangeProof) Refutes(capacities []int64) bool {
	left := p.total
	for _, c := range p.classes {
		most := int64(-1)
		for _, l := range c.lines {
			if room := capacities[c.kind] - l.committed; room >= 0 {
				most = max(most, l.profit+l.price*room)
			}
		}
		if most < 0 {
			return true
		}
		if most > (left-1)/c.machines || left <= 0 {
			return false
		}
		left -= most * c.machines
	}
	return true
}
