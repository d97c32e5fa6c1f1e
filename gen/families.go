package gen

import (
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/robsched/robsched"
)

// source takes only raw words from PCG, a fixed algorithm, and shapes them in
// integers: floating point, and so gonum's distributions, may round
// differently from one platform to the next. The order of draws is frozen.
type source struct{ pcg *rand.PCG }

func newSource(seed uint64) source {
	// PCG's first outputs are alike for nearby states, so spread the seed out.
	const golden = 0x9e3779b97f4a7c15
	return source{rand.NewPCG(seed*golden, seed^golden)}
}

// between draws from low..high. The bias, below high/2^64, does not matter.
func (r source) between(low, high int64) int64 {
	offset, _ := bits.Mul64(r.pcg.Uint64(), uint64(high-low+1))
	return low + int64(offset)
}

func (r source) index(n int) int { return int(r.between(0, int64(n)-1)) }

func (r source) speeds(c Config) []int64 {
	speeds := slices.Repeat([]int64{1}, c.Machines)
	for c.Kind == robsched.Uniform {
		for i := range speeds {
			speeds[i] = r.between(2, 5)
		}
		if c.Machines == 1 || slices.Min(speeds) < slices.Max(speeds) {
			break
		}
	}
	return speeds
}

func (r source) job(c Config) robsched.Job {
	if c.Family == Restricted {
		return r.restrictedJob(c.Machines)
	}
	draw := r.independent
	switch c.Family {
	case Proportional:
		draw = r.proportional
	case Narrow:
		draw = func() (int64, int64) { return r.between(200, 1000), r.between(10, 500) }
	case HeavyTailed:
		draw = r.heavyTailed
	case Correlated:
		nominal, deviation := r.independent()
		draw = func() (int64, int64) {
			if c.Kind != robsched.Unrelated {
				return nominal, nominal + r.between(0, 20)
			}
			return nominal + r.between(0, 20), deviation + r.between(0, 20)
		}
	default:
	}
	job := robsched.Job{Nominal: make([]int64, c.width()), Deviation: make([]int64, c.width())}
	for i := range job.Nominal {
		job.Nominal[i], job.Deviation[i] = draw()
	}
	return job
}

func (r source) independent() (nominal, deviation int64) {
	return r.between(1, 100), r.between(1, 100)
}

func (r source) proportional() (nominal, deviation int64) {
	nominal = r.between(1, 100)
	return nominal, (nominal*r.between(20, 60) + 99) / 100
}

func (r source) heavyTailed() (nominal, deviation int64) {
	const median, ceiling, scale = 43, 150, 1 << 20
	// A product of many small factors is near log-normal; these give sigma 0.6.
	product := int64(median * scale)
	for range 16 {
		if factor := r.between(1000, 1290); r.index(2) == 0 {
			product = product * factor / 1000
		} else {
			product = product * 1000 / factor
		}
	}
	nominal = min(max(product/scale, 1), ceiling)
	percent := r.between(0, 9)
	for r.index(100) < 82 {
		percent += 10
	}
	return nominal, min(nominal*percent/100, ceiling)
}

func (r source) restrictedJob(machines int) robsched.Job {
	job := forbiddenJob(machines)
	nominal, deviation := r.independent()
	// Below four machines a job may have a single one, or few would be restricted.
	fewest := min(2, max(1, int64(machines)-2))
	for left := r.between(fewest, min(5, int64(machines))); left > 0; {
		if i := r.index(machines); job.Nominal[i] == robsched.Forbidden {
			job.Nominal[i], job.Deviation[i] = nominal, deviation
			left--
		}
	}
	return job
}
