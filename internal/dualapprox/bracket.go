package dualapprox

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/loadqueue"
	"github.com/robsched/robsched/internal/problem"
)

// listSchedule puts each job in turn on the machine that would finish it
// first, counting the deviations of a machine's first gamma jobs. Once ctx has
// ended, a job takes the first type that allows it.
func listSchedule(ctx context.Context, p *problem.Problem) robsched.Schedule {
	queues := make([]loadqueue.Queue, len(p.Types))
	for k, t := range p.Types {
		for _, machine := range t.Machines {
			queues[k].Add(machine, 0)
		}
	}
	schedule := make(robsched.Schedule, p.Jobs)
	held := make([]int, p.Machines)
	for i := range p.Jobs {
		job := i
		if order := p.Types[0].Order; len(order) == p.Jobs {
			job = int(order[i])
		}
		hurry := ctx.Err() != nil
		best, bestLoad, bestEnd := -1, int64(0), 0.0
		for step := 0; step < len(p.Types) && (best < 0 || !hurry); step++ {
			k := (i + step) % len(p.Types)
			t := &p.Types[k]
			if t.Nominal[job] < 0 {
				continue
			}
			machine, load := queues[k].Top()
			added := t.Nominal[job]
			if held[machine] < p.Gamma {
				added += t.Deviation[job]
			}
			if end := float64(load+added) * t.Rate; best < 0 || end < bestEnd {
				best, bestLoad, bestEnd = k, added, end
			}
		}
		schedule[job], _ = queues[best].Top()
		held[schedule[job]]++
		queues[best].Load(bestLoad)
	}
	return schedule
}

// simpleBound is the larger of two bounds: the longest job on its best
// machine, and the least total load spread over all machines.
func simpleBound(p *problem.Problem) robsched.Time {
	in, columns := p.Instance, p.Types
	if in.Kind() != robsched.Unrelated {
		columns = columns[:1]
	}
	var volume int64
	deviations := make([]int64, p.Jobs)
	longest, longestTime := -1, -1.0
	for job := range p.Jobs {
		nominal, deviation, time := int64(math.MaxInt64), int64(math.MaxInt64), math.Inf(1)
		for k := range columns {
			if t := &columns[k]; t.Nominal[job] >= 0 {
				nominal, deviation = min(nominal, t.Nominal[job]), min(deviation, t.Deviation[job])
				time = min(time, float64(t.Nominal[job]+t.Deviation[job])*t.Rate)
			}
		}
		volume, deviations[job] = volume+nominal, deviation
		if longest < 0 || time > longestTime {
			longest, longestTime = job, time
		}
	}
	if longest < 0 {
		return robsched.Time{}
	}
	slices.Sort(deviations)
	for _, deviation := range deviations[p.Jobs-p.Gamma:] {
		volume += deviation
	}

	var alone []robsched.Time
	speed := new(big.Rat) // load finished in one unit of time by all machines
	for _, t := range p.Types {
		share := big.NewRat(int64(len(t.Machines)), 1)
		speed.Add(speed, share.Quo(share, in.Time(t.Machines[0], 1).Rat()))
		if t.Nominal[longest] >= 0 {
			alone = append(alone, in.Time(t.Machines[0], t.Nominal[longest]+t.Deviation[longest]))
		}
		if speed.Denom().BitLen() > maxSpeedBits {
			speed = roundUp(speed)
		}
	}
	bound := slices.MinFunc(alone, robsched.Time.Cmp)
	if spread := robsched.TimeFromRat(speed.Quo(big.NewRat(volume, 1), speed)); spread.Cmp(bound) > 0 {
		return p.Ceil(spread)
	}
	return bound
}

// maxSpeedBits keeps a sum of many unlike fractions from growing without end.
const maxSpeedBits = 4096

func roundUp(r *big.Rat) *big.Rat {
	rounded, _ := new(big.Float).SetPrec(128).SetMode(big.AwayFromZero).SetRat(r).Rat(nil)
	return rounded
}
