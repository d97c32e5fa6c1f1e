// Package heavysets lists the heaviest sets of jobs that fit a machine, where sets are short.
// The lists only guide a search.
package heavysets

import (
	"slices"

	"github.com/robsched/robsched/internal/workshare"
	"github.com/robsched/robsched/milp/internal/simd"
	"github.com/robsched/robsched/milp/internal/subproblem"
)

// MostJobs keeps the table of a capacity up to 2,048 within 150 MB.
const MostJobs = 2500

// Lister lists the heavy sets of one machine type after another.
type Lister struct {
	loads   *subproblem.Loads
	gamma   int
	weights []int32
	taken   []byte
	// best holds the most weight that the jobs from a rank on can add, by count and room.
	best   []int32
	stride int
	set    []int32
	sets   [][]int32
	// loss is the part of the heaviest weight that a set may lack. It carries over between types.
	loss float64
	most int // sets for each machine
}

// Counted returns how many deviations of a set are counted. Longer sets are rare, and left to repair.
func Counted(gamma int) int { return min(gamma, 6) }

// NewLister returns a lister of up to so many sets at a time.
func NewLister(gamma, most int) *Lister {
	return &Lister{gamma: Counted(gamma), loss: 0.02, most: most}
}

// List returns the heaviest sets, mostly at least half as many as it may, and the largest
// weight. Each set is in the type's order. The weights add up to at most 2^29.
func (l *Lister) List(loads *subproblem.Loads, capacity int64, weights []int32, meter *workshare.Meter) (sets [][]int32, heaviest int32) {
	l.weights, l.sets = weights, nil
	heaviest = l.tabulate(loads, capacity, meter)
	for tries := 0; ; tries++ {
		l.sets = l.sets[:0]
		all := l.list(0, capacity, heaviest-int32(float64(heaviest)*l.loss))
		if !meter.Spend(int64(400*len(l.sets))) || all && (len(l.sets) > l.most/2 || tries > 8) || tries > 40 {
			return l.sets, heaviest
		}
		if l.loss = min(l.loss*1.15, 1); !all {
			l.loss = max(l.loss/1.4, 1e-4)
		}
	}
}

func (l *Lister) row(rank, count int) []int32 {
	return l.best[(rank*(l.gamma+1)+count)*l.stride:][:l.stride]
}

func (l *Lister) size(job int32, count int) int64 {
	if count < l.gamma {
		return l.loads.Nominal[job] + l.loads.Deviation[job]
	}
	return l.loads.Nominal[job]
}

// tabulate returns the weight of the heaviest set.
func (l *Lister) tabulate(loads *subproblem.Loads, capacity int64, meter *workshare.Meter) int32 {
	l.loads, l.stride = loads, int(capacity)+1+simd.Lanes
	l.taken = slices.Grow(l.taken[:0], l.stride)[:l.stride]
	cells := (len(loads.Order) + 1) * (l.gamma + 1) * l.stride
	l.best = slices.Grow(l.best[:0], cells)[:cells]
	clear(l.best[cells-(l.gamma+1)*l.stride:])
	for rank, job := range slices.Backward(loads.Order) {
		for count := range l.gamma + 1 {
			row := l.row(rank, count)
			copy(row, l.row(rank+1, count))
			if size := l.size(job, count); size <= capacity {
				simd.Relax(row[size:][:simd.Pad(int(capacity-size)+1)], l.row(rank+1, min(count+1, l.gamma)), l.weights[job], l.taken)
			}
		}
	}
	meter.Spend(int64(cells / 3))
	return l.row(0, 0)[capacity]
}

// list adds the sets that extend the current one by at least the missing weight.
// It reports false once there are too many.
func (l *Lister) list(rank int, room int64, missing int32) bool {
	if missing <= 0 {
		l.sets = append(l.sets, slices.Clone(l.set))
	}
	count := min(len(l.set), l.gamma)
	for ; rank < len(l.loads.Order) && len(l.sets) <= l.most && l.row(rank, count)[room] >= missing; rank++ {
		job := l.loads.Order[rank]
		if size := l.size(job, count); size <= room {
			l.set = append(l.set, job)
			l.list(rank+1, room-size, missing-l.weights[job])
			l.set = l.set[:len(l.set)-1]
		}
	}
	return len(l.sets) <= l.most
}
