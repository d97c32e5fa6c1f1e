package partition

import (
	"math/bits"
	"math/rand/v2"
	"slices"
)

// Peel looks for a division within the bound, for about the given work. It
// fills one machine exactly from a sample of the numbers, then the next from
// those that are left, and backs up where none can be filled.
func (p *Problem) Peel(work int64, random *rand.Rand) {
	bound, _ := p.Bracket()
	left := make([]int, len(p.Numbers))
	for i := range left {
		left[i] = i
	}
	// A sample with fewer subsets than sums is of no use.
	digits := bits.Len64(uint64(p.Numbers[len(p.Numbers)/2]))
	s := peeler{
		Problem: p, scanner: scanner{meter: p.Meter}, random: random, capacity: bound,
		machines: make([]int, len(p.Numbers)), sample: digits + 5, until: p.Meter.Total() + work,
	}
	for total := p.total(); s.going() && s.sample <= largestSample; {
		if s.peel(left, total, p.Machines) {
			p.Found(s.machines)
			return
		}
	}
}

const (
	// largestSample keeps one scan within about a tenth of a second.
	largestSample = 48
	// alternatives is how many sets one scan looks for.
	alternatives = 6
)

type peeler struct {
	*Problem
	scanner
	random   *rand.Rand
	capacity int64
	machines []int
	sample   int
	until    int64
}

func (s *peeler) going() bool { return s.Meter.Running() && s.Meter.Total() < s.until }

// peel divides the numbers left, by falling size, among the first so many machines.
func (s *peeler) peel(left []int, total int64, machines int) bool {
	if total <= s.capacity {
		for _, i := range left {
			s.machines[i] = machines - 1
		}
		return true
	}
	if machines == 1 {
		return false
	}
	// A machine may leave twice its share of the spare room.
	spare := s.capacity - leastLoad(total, s.capacity, machines)
	for _, set := range s.fillings(left, min(spare, 2*spare/int64(machines)+1)) {
		rest, restTotal := make([]int, 0, len(left)-len(set)), total
		for _, i := range left {
			if len(set) > 0 && set[0] == i {
				s.machines[i], restTotal, set = machines-1, restTotal-s.Numbers[i], set[1:]
			} else {
				rest = append(rest, i)
			}
		}
		if s.peel(rest, restTotal, machines-1) {
			return true
		}
		// Only the last few machines are worth many tries, or an early mistake would stay.
		if !s.going() || machines > 3 && s.random.IntN(machines) > 2 {
			break
		}
	}
	return false
}

// fillings returns sets, those with the fewest numbers first, that have the
// largest number and fill a machine up to the waste. Large numbers go first, as
// the last machines need the small ones.
func (s *peeler) fillings(left []int, waste int64) (sets [][]int) {
	for size := s.sample; len(sets) == 0 && s.going(); size += 4 {
		fixed, sample, room := s.draw(left, min(size, largestSample))
		numbers := make([]int64, len(sample))
		for k, i := range sample {
			numbers[k] = s.Numbers[i]
		}
		s.Meter.Spend(int64(30 * len(left)))
		if room < 0 {
			return nil
		}
		s.scan(numbers, &window{room - waste, room}, func(found subset) bool {
			set := slices.Clone(fixed)
			for ; found.mask != 0; found.mask &= found.mask - 1 {
				set = append(set, sample[bits.TrailingZeros64(found.mask)])
			}
			slices.Sort(set)
			sets = append(sets, set)
			return len(sets) < alternatives
		})
		if size >= min(len(left), largestSample) {
			break
		}
	}
	slices.SortStableFunc(sets, func(a, b []int) int { return len(a) - len(b) })
	return sets
}

// draw picks a sample, and puts other numbers on the machine until about a third of the sample would fill it.
func (s *peeler) draw(left []int, size int) (fixed, sample []int, room int64) {
	fixed, room = []int{left[0]}, s.capacity-s.Numbers[left[0]]
	var others []int
	var sum int64
	for k, i := range left[1:] {
		if s.Numbers[i] <= room && s.random.IntN(len(left)-1-k) < size-len(sample) {
			sample, sum = append(sample, i), sum+s.Numbers[i]
		} else {
			others = append(others, i)
		}
	}
	for _, i := range others {
		if room-s.Numbers[i] >= sum/3 {
			fixed, room = append(fixed, i), room-s.Numbers[i]
		}
	}
	return fixed, sample, room
}
