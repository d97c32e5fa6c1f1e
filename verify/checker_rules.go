package verify

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
)

// checkIndices confirms that list holds distinct numbers below limit.
func checkIndices(what string, limit int, list ...int) error {
	sorted := slices.Sorted(slices.Values(list))
	if len(list) == 0 || sorted[0] < 0 || sorted[len(list)-1] >= limit || len(slices.Compact(sorted)) < len(list) {
		return fmt.Errorf("its %s must be distinct numbers from 0 to %d", what, limit-1)
	}
	return nil
}

func (s state) checkPlaces(machines []int, jobs ...int) error {
	if err := checkIndices("machines", len(s), machines...); err != nil {
		return err
	}
	return checkIndices("jobs", len(s[0].order), jobs...)
}

func (s state) checkInterchangeable(machines []int) error {
	if err := checkIndices("machines", len(s), machines...); err != nil {
		return err
	}
	for _, i := range machines {
		if s[i] != s[machines[0]] {
			return fmt.Errorf("machines %d and %d are not interchangeable", machines[0], i)
		}
	}
	return nil
}

// splitOnJob: the job runs on the first of these interchangeable machines, or on none of them.
func (s state) splitOnJob(job int, machines []int) ([]state, error) {
	if err := cmp.Or(s.checkInterchangeable(machines), checkIndices("jobs", len(s[0].order), job)); err != nil {
		return nil, err
	}
	var others []int
	for i := range s {
		if i != machines[0] {
			others = append(others, i)
		}
	}
	on, off := slices.Clone(s), slices.Clone(s)
	on.ban(others, job)
	off.ban(machines, job)
	return []state{off, on}, nil
}

// splitOnPivot: with these machines sorted by pivot, the count-th has its pivot
// at the job or before it, or else after it.
func (s state) splitOnPivot(job int, machines []int, count int) ([]state, error) {
	if err := s.checkPlaces(machines, job); err != nil {
		return nil, err
	}
	previous := s[machines[0]]
	if previous.gamma == 0 || count < 1 || count > len(machines) {
		return nil, errors.New("it needs a positive gamma, and a count from 1 to its number of machines")
	}
	place := slices.Index(previous.order, job)
	early, late := slices.Clone(s), slices.Clone(s)
	for position, i := range machines {
		m := s[i]
		if m.table != previous.table || m.banned != previous.banned || m.first < previous.first || m.last < previous.last {
			return nil, fmt.Errorf("machine %d cannot be sorted with those before it", i)
		}
		if previous = m; position < count {
			early[i].last = min(m.last, place)
		}
		if position >= count-1 {
			late[i].first = max(m.first, place+1)
		}
	}
	return []state{late, early}, nil
}

// overloaded: the pinned jobs leave too little room for one of the others, or for all of them.
func (s state) overloaded() error {
	c := s.census()
	least := slices.Repeat([]int64{math.MaxInt64}, len(c.homes))
	room := new(big.Int)
	for m, copies := range c.copies {
		var load, threshold int64 // threshold is the gamma-th largest pinned deviation
		pinned := 0
		for _, job := range m.order {
			if m.permits(job) && c.homes[job] == 1 {
				if pinned++; pinned <= m.gamma {
					load += m.deviation[job]
				}
				if pinned == m.gamma {
					threshold = m.deviation[job]
				}
				if load, least[job] = load+m.nominal[job], 0; load > m.capacity {
					return nil
				}
			}
		}
		room.Add(room, new(big.Int).Mul(big.NewInt(m.capacity-load), big.NewInt(int64(copies))))
		for job, nominal := range m.nominal {
			if m.permits(job) && load+nominal+max(0, m.deviation[job]-threshold) <= m.capacity {
				least[job] = min(least[job], nominal)
			}
		}
	}
	if slices.Contains(least, math.MaxInt64) || sum(least).Cmp(room) > 0 {
		return nil
	}
	return errors.New("nothing is overloaded")
}

func sum(values []int64) *big.Int {
	total, term := new(big.Int), new(big.Int)
	for _, v := range values {
		total.Add(total, term.SetInt64(v))
	}
	return total
}
