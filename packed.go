package robsched

import "slices"

// packedJobs is a copy of the jobs of a spec, in a fraction of their memory.
type packedJobs struct {
	names []string // nil if no job has a name
	times []int64
	// Job j has its nominal times from bounds[2j] and its deviations from bounds[2j+1].
	bounds []int
	// allowed and labels are nil if no job has any.
	allowed [][]int
	labels  [][]Label
}

func hasName(j Job) bool { return j.Name != "" }

func pack(jobs []Job) packedJobs {
	count := 0
	for _, j := range jobs {
		count += len(j.Nominal) + len(j.Deviation)
	}
	p := packedJobs{times: make([]int64, 0, count), bounds: make([]int, 1, 2*len(jobs)+1)}
	if slices.ContainsFunc(jobs, hasName) {
		p.names = make([]string, len(jobs))
	}
	for i, j := range jobs {
		if p.names != nil {
			p.names[i] = j.Name
		}
		p.allowed, p.labels = keep(p.allowed, len(jobs), i, j.Machines), keep(p.labels, len(jobs), i, j.Labels)
		p.times = append(append(p.times, j.Nominal...), j.Deviation...)
		p.bounds = append(p.bounds, len(p.times)-len(j.Deviation), len(p.times))
	}
	return p
}

// keep stores a copy of a job's list, in a table that is made on first use.
func keep[T any](table [][]T, jobs, job int, list []T) [][]T {
	if len(list) == 0 {
		return table
	}
	if table == nil {
		table = make([][]T, jobs)
	}
	table[job] = slices.Clone(list)
	return table
}

// kept returns a copy of what keep stored.
func kept[T any](table [][]T, job int) []T {
	if table == nil {
		return nil
	}
	return slices.Clone(table[job])
}

func (p *packedJobs) count() int { return len(p.bounds) / 2 }

func (p *packedJobs) name(job int) string {
	if p.names == nil {
		return jobName("", job)
	}
	return jobName(p.names[job], job)
}

// unpack returns a copy of the jobs, each with its name.
func (p *packedJobs) unpack() []Job {
	jobs, times := slices.Grow([]Job(nil), p.count()), slices.Clone(p.times)
	for i := range p.count() {
		start, middle, end := p.bounds[2*i], p.bounds[2*i+1], p.bounds[2*i+2]
		job := Job{Name: p.name(i), Nominal: times[start:middle:middle], Machines: kept(p.allowed, i), Labels: kept(p.labels, i)}
		if end > middle {
			job.Deviation = times[middle:end:end]
		}
		jobs = append(jobs, job)
	}
	return jobs
}
