package verify

import (
	"errors"
	"fmt"
	"math/big"
)

// outweighedByRanges: the jobs weigh more than the machines can hold, even if
// they may take parts of jobs.
func (s state) outweighedByRanges(weights []int64, groups []Ranges) error {
	c := s.census()
	total, err := c.totalWeight(weights)
	if err != nil || c.homeless() {
		return err
	}
	var listed []int
	for _, g := range groups {
		listed = append(listed, g.Machines...)
	}
	if err := checkIndices("machines", len(s), listed...); err != nil || len(listed) < len(s) {
		return errors.New("its ranges must list every machine once")
	}
	mosts, errs := make([]int64, len(groups)), make([]error, len(groups))
	inParallel(len(groups), func(i int) {
		if errs[i] = s.checkInterchangeable(groups[i].Machines); errs[i] == nil {
			mosts[i], errs[i] = s[groups[i].Machines[0]].mostOverRanges(c.homes, weights, groups[i])
		}
	})
	holding := new(big.Int)
	for i, g := range groups {
		if errs[i] != nil || mosts[i] == impossible {
			return errs[i]
		}
		holding.Add(holding, new(big.Int).Mul(big.NewInt(mosts[i]), big.NewInt(int64(len(g.Machines)))))
	}
	if holding.Cmp(big.NewInt(total)) >= 0 {
		return fmt.Errorf("the machines can hold %v, and the jobs weigh only %d", holding, total)
	}
	return nil
}

// mostOverRanges bounds the weight of a set that suits the machine, wherever its pivot is.
func (m machine) mostOverRanges(homes []int, weights []int64, g Ranges) (int64, error) {
	if len(g.Ends) == 0 || len(g.Ends) != len(g.Prices) || g.Ends[len(g.Ends)-1] != m.last {
		return 0, fmt.Errorf("machine %d needs a price for each range, and ranges up to %d", g.Machines[0], m.last)
	}
	free, pinned := make([]weighted, 0, len(m.order)), []weighted{}
	for place, job := range m.order {
		switch j := (weighted{place, m.nominal[job], m.deviation[job], weights[job]}); {
		case m.permits(job) && homes[job] == 1:
			pinned = append(pinned, j)
		case m.permits(job):
			free = append(free, j)
		}
	}
	most, first := int64(impossible), m.first
	for i, last := range g.Ends {
		price := g.Prices[i]
		if last < first || last > m.last || price < 0 || price > maxLoad/max(m.capacity, 1) {
			return 0, fmt.Errorf("machine %d needs rising ends, and prices from 0 to 10^18 / capacity", g.Machines[0])
		}
		var threshold int64
		if last < len(m.order) {
			threshold = m.deviation[m.order[last]]
		}
		if m.gamma == 0 || threshold <= m.capacity/int64(m.gamma) {
			most = max(most, mostInRange(pinned, free, first, threshold, m.capacity-int64(m.gamma)*threshold, price))
		}
		first = last + 1
	}
	return most, nil
}

type weighted struct {
	place                      int
	nominal, deviation, weight int64
}

// size is the least that the job adds beyond gamma thresholds, if the pivot is
// at first or later and has at least this deviation.
func (j weighted) size(first int, threshold int64) int64 {
	if j.place < first {
		return j.nominal + j.deviation - threshold
	}
	return j.nominal
}

func mostInRange(pinned, free []weighted, first int, threshold, room, price int64) (most int64) {
	for _, j := range pinned {
		room, most = room-j.size(first, threshold), most+j.weight
	}
	if room < 0 {
		return impossible
	}
	for _, j := range free {
		if size := j.size(first, threshold); size <= room {
			most += max(0, j.weight-price*size)
		}
	}
	return most + price*room
}
