package verify

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"slices"
)

// overpriced: each job takes up a share of a machine, and at these prices even
// the cheapest shares cost more than all the machines.
func (s state) overpriced(prices []int64) error {
	if len(prices) != 1 && len(prices) != len(s) || slices.Min(prices) < 0 {
		return errors.New("it needs one price from 0 up, or one for each machine")
	}
	prices = slices.Repeat(prices, len(s)/len(prices))
	costs := leastCosts(s.bestOffers(prices))
	if sum(costs).Cmp(sum(prices)) > 0 || s.census().homeless() {
		return nil
	}
	return fmt.Errorf("the jobs cost %v, which is not more than the machines' %v", sum(costs), sum(prices))
}

// leastCosts returns each job's cost, or the largest number if no offer permits it. Of a run of jobs that are alike, it prices one.
func leastCosts(offers []offer) []int64 {
	var views []offer // one of each run with the same loads and bans
	for i, o := range offers {
		if i == 0 || o.loads != offers[i-1].loads || o.banned != offers[i-1].banned {
			views = append(views, o)
		}
	}
	order := offers[0].order
	costs := slices.Repeat([]int64{math.MaxInt64}, len(order))
	var priced []int
	for place, job := range order {
		if place == 0 || slices.ContainsFunc(views, func(o offer) bool { return o.tellsApart(job, order[place-1]) }) {
			priced = append(priced, job)
		} else {
			costs[job] = -1
		}
	}
	slices.Sort(priced)
	const block = 1 << 12 // jobs, whose loads then stay in the cache
	inParallel((len(priced)+block-1)/block, func(i int) {
		for _, o := range offers {
			for _, job := range priced[i*block : min((i+1)*block, len(priced))] {
				if o.permits(job) {
					costs[job] = min(costs[job], o.share(job, o.price))
				}
			}
		}
	})
	for place, job := range order {
		if costs[job] < 0 {
			costs[job] = costs[order[place-1]]
		}
	}
	return costs
}

func (m machine) tellsApart(job, other int) bool {
	return m.nominal[job] != m.nominal[other] || m.deviation[job] != m.deviation[other] || m.permits(job) != m.permits(other)
}

// offer is a machine at a price.
type offer struct {
	machine
	price int64
}

// bestOffers returns machines among which each job has its least cost. A share times the capacity never
// grows with the capacity, so a larger machine that is no dearer for each unit makes a smaller one needless.
func (s state) bestOffers(prices []int64) (best []offer) {
	offers := make([]offer, len(s))
	for i, m := range s {
		offers[i] = offer{m, prices[i]}
	}
	slices.SortStableFunc(offers, func(a, b offer) int {
		return cmp.Or(cmp.Compare(b.capacity, a.capacity), cmp.Compare(a.price, b.price))
	})
	last, seen := map[*loads]offer{}, map[machine]bool{}
	for _, o := range offers {
		if larger, known := last[o.loads]; !seen[o.machine] && (!known || !larger.undercuts(o)) {
			best, last[o.loads] = append(best, o), o
		}
		seen[o.machine] = true
	}
	return best
}

// undercuts reports whether an offer permits all the jobs of another, at no more for each unit of capacity.
func (o offer) undercuts(other offer) bool {
	high, low := bits.Mul64(uint64(o.price), uint64(other.capacity))
	otherHigh, otherLow := bits.Mul64(uint64(other.price), uint64(o.capacity))
	if cmp.Or(cmp.Compare(high, otherHigh), cmp.Compare(low, otherLow)) > 0 {
		return false
	}
	if banned, otherBanned := o.banned.Value(), other.banned.Value(); o.banned != other.banned {
		for i := range len(banned) {
			if banned[i]&^otherBanned[i] != 0 {
				return false
			}
		}
	}
	return true
}

// share returns the price times the part of the machine that a permitted job takes up at least, rounded down.
func (t *table) share(job int, price int64) int64 {
	part, whole := t.nominal[job]+t.deviation[job], t.capacity
	if high, low := bits.Mul64(uint64(t.gamma), uint64(part)); t.gamma > 0 && high == 0 && low <= uint64(whole) {
		part, whole = t.nominal[job], whole-int64(t.gamma)*t.deviation[job]
	}
	if part == 0 {
		return 0
	}
	high, low := bits.Mul64(uint64(price), uint64(part))
	cost, _ := bits.Div64(high, low, uint64(whole)) // part <= whole, so the quotient fits
	return int64(cost)
}
