package packing

import (
	"cmp"
	"context"
	"slices"
)

// item is a big size and how often it occurs.
type item struct {
	size   int64
	copies int
}

// arc adds one slot to a machine. Every machine starts at node 0.
type arc struct{ from, to, slot int32 }

// graph holds the configurations of a class as paths.
type graph struct {
	items []item
	// loads bounds the weight of the paths to each node.
	loads []int64
	arcs  []arc
}

// newGraph returns a graph whose paths from node 0 include every multiset of
// the items that fits capacity, and none that does not fit. Items come in
// rising size. The error is errTooLarge if that takes more than limit arcs.
func newGraph(ctx context.Context, capacity int64, items []item, limit int) (*graph, error) {
	loads := []int64{0}
	nodeAt := map[int64]int32{0: 0}
	var arcs []arc
	// Adding the large items first spares most of the orders of one multiset.
	for slot, it := range slices.Backward(items) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for copies, first := 0, 0; copies < it.copies && first < len(loads); copies++ {
			end := len(loads)
			for from := first; from < end; from++ {
				load := loads[from] + it.size
				if load > capacity {
					continue
				}
				to, known := nodeAt[load]
				if !known {
					to = int32(len(loads))
					nodeAt[load], loads = to, append(loads, load)
				}
				if arcs = append(arcs, arc{int32(from), to, int32(slot)}); len(arcs) > limit {
					return nil, errTooLarge
				}
			}
			first = end
		}
	}
	return &graph{items, loads, arcs}, nil
}

// compress merges the nodes from which the heaviest path weighs the same.
// That weight falls by at least an item's size along each arc, so every path
// still fits. It leaves from < to on each arc, and the arcs in that order.
func (g *graph) compress() {
	items, loads, arcs := g.items, g.loads, g.arcs
	slices.SortFunc(arcs, func(a, b arc) int { return cmp.Compare(loads[b.from], loads[a.from]) })
	ahead := make([]int64, len(loads))
	for _, a := range arcs {
		ahead[a.from] = max(ahead[a.from], ahead[a.to]+items[a.slot].size)
	}
	weights := slices.Compact(slices.Sorted(slices.Values(ahead)))
	merged := make([]int32, len(loads))
	for node, weight := range ahead {
		rank, _ := slices.BinarySearch(weights, weight)
		merged[node] = int32(len(weights) - 1 - rank)
	}
	for i, a := range arcs {
		arcs[i] = arc{merged[a.from], merged[a.to], a.slot}
	}
	slices.SortFunc(arcs, func(a, b arc) int { return int(cmp.Or(a.from-b.from, b.slot-a.slot, a.to-b.to)) })
	g.arcs, g.loads = slices.Compact(arcs), make([]int64, len(weights))
	for node, weight := range ahead {
		g.loads[merged[node]] = ahead[0] - weight
	}
}
