package oracle

import (
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/robsched/robsched"
)

// Kinds lists the three kinds of machines.
var Kinds = []robsched.Kind{robsched.Identical, robsched.Uniform, robsched.Unrelated}

// Must returns the instance of a spec that is known to be valid.
func Must(spec robsched.Spec) *robsched.Instance {
	in, err := robsched.New(spec)
	if err != nil {
		panic(err)
	}
	return in
}

// Identical returns an instance on identical machines from (nominal, deviation) pairs.
func Identical(gamma, machines int, jobs ...[2]int64) *robsched.Instance {
	return Uniform(gamma, slices.Repeat([]int64{1}, machines), jobs...)
}

// Uniform returns an instance on machines of these speeds from (nominal, deviation) pairs.
func Uniform(gamma int, speeds []int64, jobs ...[2]int64) *robsched.Instance {
	spec := robsched.Spec{Gamma: gamma}
	for _, speed := range speeds {
		spec.Machines = append(spec.Machines, robsched.Machine{Speed: robsched.NewTime(speed, 1)})
	}
	for _, job := range jobs {
		spec.Jobs = append(spec.Jobs, robsched.Job{Nominal: []int64{job[0]}, Deviation: []int64{job[1]}})
	}
	return Must(spec)
}

// draws are the distributions of times. Random picks one for each instance.
var draws = []func(*rand.Rand) int64{
	func(r *rand.Rand) int64 { return 1 + r.Int64N(100) },
	func(r *rand.Rand) int64 { return 10 + r.Int64N(20) },
	func(r *rand.Rand) int64 { return r.Int64N(4) }, // ties and zeros
	func(r *rand.Rand) int64 { return r.Int64N(1000) },
	func(r *rand.Rand) int64 { return 1e6 + r.Int64N(3) },
	func(r *rand.Rand) int64 { return r.Int64N(3)*1e14 + r.Int64N(3) },
}

// Random returns a seeded instance with up to maxJobs jobs and maxMachines
// machines, written as the given kind; by chance it may be of a simpler one.
// Across seeds it has ties, duplicates, zero times, forbidden pairs, gamma 0
// and gamma above the number of jobs, times near 10^6 that differ by 1, and
// times of 10^14 beside times of 1.
func Random(seed uint64, kind robsched.Kind, maxJobs, maxMachines int) *robsched.Instance {
	r := rand.New(rand.NewPCG(seed, 1))
	jobs := max(r.IntN(maxJobs+1), r.IntN(maxJobs+1))
	machines := 1 + max(r.IntN(maxMachines), r.IntN(maxMachines)/2)
	spec := robsched.Spec{Gamma: r.IntN(4), Machines: make([]robsched.Machine, machines)}
	if r.IntN(10) == 0 {
		spec.Gamma = jobs + r.IntN(3)
	}
	width := 1
	switch kind {
	case robsched.Uniform:
		for i := range spec.Machines {
			spec.Machines[i].Speed = robsched.NewTime(1+r.Int64N(5), 1+r.Int64N(2))
		}
	case robsched.Unrelated:
		width = machines
		if r.IntN(5) == 0 {
			spec.Machines[0].Speed = robsched.NewTime(3, 2)
		}
	case robsched.Identical:
	}
	draw, forbid, twins := draws[r.IntN(len(draws))], r.IntN(3) == 0, r.IntN(3) == 0
	for j := range jobs {
		if j > 0 && r.IntN(6) == 0 {
			spec.Jobs = append(spec.Jobs, spec.Jobs[r.IntN(j)])
			continue
		}
		job := robsched.Job{Nominal: make([]int64, width), Deviation: make([]int64, width)}
		keep := r.IntN(width)
		for i := range width {
			job.Nominal[i], job.Deviation[i] = draw(r), draw(r)
			if forbid && i != keep && r.IntN(3) == 0 {
				job.Nominal[i] = robsched.Forbidden
			}
		}
		if twins && width > 2 { // the first two machines form one type
			job.Nominal[0], job.Deviation[0] = job.Nominal[keep], job.Deviation[keep]
			job.Nominal[1], job.Deviation[1] = job.Nominal[keep], job.Deviation[keep]
		}
		spec.Jobs = append(spec.Jobs, job)
	}
	return Must(spec)
}

// Planner returns an instance like Random's, with ready times, jobs that are
// restricted to some machines, or both. Across seeds a machine is ready just
// before the optimum, at it, just after it and long after it.
func Planner(seed uint64, maxJobs, maxMachines int) *robsched.Instance {
	r := rand.New(rand.NewPCG(seed, 2))
	in := Random(seed, Kinds[r.IntN(len(Kinds))], maxJobs, maxMachines)
	spec, style := in.Spec(), r.IntN(4)
	for j := range spec.Jobs {
		for _, machine := range r.Perm(in.Machines()) {
			if job := &spec.Jobs[j]; style < 2 && r.IntN(4) == 0 && (len(job.Machines) > 0 || in.Allowed(machine, j)) {
				job.Machines = append(job.Machines, machine)
			}
		}
	}
	if style == 0 {
		return Must(spec)
	}
	scale := Optimum(Must(spec)).Rat()
	for i := range spec.Machines {
		ready := new(big.Rat).Mul(scale, big.NewRat(r.Int64N(7), 4))
		switch r.IntN(4) {
		case 0:
			ready.SetInt64(r.Int64N(3))
		case 1:
			ready = spec.Machines[r.IntN(i+1)].Ready.Rat()
		case 2:
			ready.SetInt(new(big.Int).Quo(ready.Num(), ready.Denom()))
		}
		spec.Machines[i].Ready = robsched.TimeFromRat(ready)
	}
	if last := &spec.Machines[len(spec.Machines)-1]; r.IntN(3) == 0 {
		ready := Optimum(Must(spec)).Rat()
		last.Ready = robsched.TimeFromRat(ready.Abs(ready.Add(ready, big.NewRat(r.Int64N(3)-1, 1))))
	}
	return Must(spec)
}

// Case is a named instance small enough for Optimum.
type Case struct {
	Name     string
	Instance *robsched.Instance
}

// Awkward returns instances at the edges of the problem.
func Awkward() []Case {
	type job = [2]int64
	const no = robsched.Forbidden
	return []Case{
		{"no jobs", Identical(1, 2)},
		{"one machine", Identical(2, 1, job{3, 4}, job{1, 9}, job{2, 2})},
		{"more machines than jobs", Identical(1, 5, job{3, 4}, job{1, 9})},
		{"all times zero", Uniform(1, []int64{1, 2}, job{0, 0}, job{0, 0})},
		{"only deviations", Identical(2, 2, job{0, 5}, job{0, 4}, job{0, 3}, job{0, 3}, job{0, 1})},
		{"gamma zero", Identical(0, 2, job{3, 9}, job{3, 0}, job{2, 7}, job{2, 1}, job{2, 0})},
		{"gamma far above the jobs", Identical(1<<30, 2, job{3, 1e15}, job{3, 1e15}, job{2, 7})},
		{"risky jobs belong together", Identical(1, 2, job{1, 10}, job{1, 10}, job{6, 0}, job{6, 0})},
		{"duplicates", Identical(2, 3, slices.Repeat([]job{{5, 3}}, 7)...)},
		{"near a million", Identical(1, 2, job{1e6, 1}, job{1e6 + 1, 0}, job{1e6 + 1, 1}, job{1e6, 2}, job{1e6 - 1, 0}, job{1e6, 0})},
		{"huge beside tiny", Identical(1, 2, job{1e14, 1}, job{1e14, 0}, job{1, 1}, job{1, 0}, job{1, 2})},
		{"total at the limit", Identical(2, 2, job{2e17, 1e17}, job{2e17 - 1, 1e17}, job{1e17, 3e17}, job{1, 0})},
		{"uniform machines that the reduction makes unrelated", Uniform(2, []int64{1, 2}, job{2, 8}, job{4, 0})},
		{"speeds far apart", Uniform(1, []int64{1, 1e9 + 7, 1e9 + 9}, job{1e9, 5}, job{1e9, 1}, job{1, 0}, job{7, 1e8})},
		{"a very fast machine that runs few jobs", Must(robsched.Spec{
			Gamma: 1, Machines: []robsched.Machine{{}, {}, {Speed: robsched.NewTime(1e9, 1)}}, Jobs: []robsched.Job{
				{Nominal: []int64{5e14, 5e14 + 1, no}, Deviation: []int64{3}},
				{Nominal: []int64{3e14, 3e14, no}, Deviation: []int64{1}},
				{Nominal: []int64{3e14 + 7, 3e14, no}},
				{Nominal: []int64{9}},
			},
		})},
		{"forbidden pairs", Must(robsched.Spec{Gamma: 1, Machines: make([]robsched.Machine, 3), Jobs: []robsched.Job{
			{Nominal: []int64{4, no, no}, Deviation: []int64{2}},
			{Nominal: []int64{1, 9, no}, Deviation: []int64{3}},
			{Nominal: []int64{2}, Deviation: []int64{1, 5, no}},
		}})},
	}
}
