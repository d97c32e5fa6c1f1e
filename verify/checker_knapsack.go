package verify

import (
	"context"
	"errors"
	"slices"
)

const (
	impossible = -1
	maxPairs   = 1 << 26 // pairs of a load and a weight held at once: 1 GiB
)

// front lists the (load, weight) pairs of job sets that no other beats in
// both. Loads and weights rise along it.
type front []pair

type pair struct{ load, weight int64 }

// union returns the front of a's sets and of b's sets plus one item, up to the capacity.
func union(a, b front, item pair, capacity int64) front {
	for len(b) > 0 && b[len(b)-1].load+item.load > capacity {
		b = b[:len(b)-1]
	}
	if len(b) == 0 {
		return a
	}
	out := make(front, 0, min(int64(len(a)+len(b)), capacity+1))
	for len(a)+len(b) > 0 {
		var next pair
		if len(b) == 0 || len(a) > 0 && a[0].load <= b[0].load+item.load {
			next, a = a[0], a[1:]
		} else {
			next, b = pair{b[0].load + item.load, b[0].weight + item.weight}, b[1:]
		}
		if n := len(out) - 1; n < 0 || next.weight > out[n].weight {
			if n >= 0 && next.load == out[n].load {
				out = out[:n]
			}
			out = append(out, next)
		}
	}
	return out
}

// join returns the largest weight of a set from a, a set from b and the item within the capacity.
func join(a, b front, item pair, capacity int64) int64 {
	most := int64(impossible)
	for _, x := range a {
		for len(b) > 0 && x.load+item.load+b[len(b)-1].load > capacity {
			b = b[:len(b)-1]
		}
		if len(b) > 0 {
			most = max(most, x.weight+item.weight+b[len(b)-1].weight)
		}
	}
	return most
}

// holding is the largest weight of a job set that a machine can take, overall
// and with or without each permitted job.
type holding struct {
	most          int64
	with, without []int64
}

// knapsack takes a machine's jobs in order, with one front for each count of
// jobs so far. Counts stop at top: from there on a job adds no deviation.
type knapsack struct {
	machine
	homes   []int
	weights []int64
	top     int
	places  []int // of the permitted jobs in order
}

func newKnapsack(m machine, homes []int, weights []int64) knapsack {
	k := knapsack{machine: m, homes: homes, weights: weights, top: m.gamma}
	var peaks []int64
	for place, job := range m.order {
		if m.permits(job) {
			k.places, peaks = append(k.places, place), append(peaks, m.nominal[job]+m.deviation[job])
		}
	}
	slices.Sort(peaks)
	if m.last == len(m.order) && (len(peaks) < m.gamma || sum(peaks[:m.gamma]).Cmp(sum([]int64{m.capacity})) > 0) {
		k.top = 0 // no set reaches gamma jobs, so there is no need to count them
	}
	return k
}

// step returns what the job at this place adds to a set of count jobs, and the
// count after it. ok is false if that would put the pivot out of its range.
func (k knapsack) step(place, count int) (item pair, next int, ok bool) {
	job := k.order[place]
	item = pair{k.nominal[job], k.weights[job]}
	if count < k.gamma {
		item.load += k.deviation[job]
	}
	isPivot := count+1 == k.gamma
	return item, min(count+1, k.top), !isPivot || k.first <= place && place <= k.last
}

// ends returns the front of the empty set if a set may end at this count.
func (k knapsack) ends(count int) front {
	if count < k.gamma && k.last < len(k.order) {
		return nil
	}
	return front{{}}
}

func (k knapsack) solve(ctx context.Context, alternatives bool) (holding, error) {
	h := holding{most: impossible}
	var history [][]front // the fronts before each job
	fronts, held := make([]front, k.top+1), 0
	fronts[0] = front{{}}
	for _, place := range k.places {
		after := make([]front, len(fronts))
		if k.homes[k.order[place]] > 1 {
			copy(after, fronts)
		}
		if alternatives {
			history = append(history, fronts)
		} else {
			held = 0
		}
		for count, before := range fronts {
			if item, next, ok := k.step(place, count); ok {
				after[next] = union(after[next], before, item, k.capacity)
			}
			if held += len(before) + 1; held > maxPairs || len(before) > 1<<10 && ctx.Err() != nil {
				return h, errors.New("a knapsack passes the limit of 2^26 partial sets")
			}
		}
		fronts = after
	}
	for count := range fronts {
		h.most = max(h.most, join(fronts[count], k.ends(count), pair{}, k.capacity))
		fronts[count] = k.ends(count)
	}
	if !alternatives {
		return h, nil
	}
	// Backwards, fronts holds what the later jobs can add to a set of each count.
	h.with = slices.Repeat([]int64{impossible}, len(k.order))
	h.without = slices.Clone(h.with)
	for i, place := range slices.Backward(k.places) {
		job := k.order[place]
		for count, before := range history[i] {
			later, rest := fronts[min(count+1, k.top)], fronts[count]
			if len(before) == 0 || k.homes[job] == 1 {
				rest = nil
			}
			h.without[job] = max(h.without[job], join(before, rest, pair{}, k.capacity))
			if item, _, ok := k.step(place, count); ok && len(before) > 0 {
				h.with[job] = max(h.with[job], join(before, later, item, k.capacity))
				rest = union(rest, later, item, k.capacity-before[0].load)
			}
			if fronts[count] = rest; len(rest) > maxPairs/len(fronts) || len(rest) > 1<<10 && ctx.Err() != nil {
				return h, errors.New("a knapsack passes the limit of 2^26 partial sets")
			}
		}
	}
	return h, nil
}
