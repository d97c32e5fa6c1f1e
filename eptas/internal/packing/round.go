package packing

import (
	"cmp"
	"math"
	"slices"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/internal/intlp"
	"github.com/robsched/robsched/internal/loadqueue"
	"github.com/robsched/robsched/internal/matching"
)

// rounding turns a solution of the model into a schedule. Its steps fail only
// on a solution that breaks the model by more than the tolerance of HiGHS.
type rounding struct {
	*model
	Outcome
	values []float64
	plans  []classPlan
	// loads counts an open slot at its rounded size, and a placed job at its own.
	loads []int64
	// waiting holds the jobs of each kind that have no class yet.
	waiting [][]int
}

type classPlan struct {
	machines []int
	// seats lists a machine once for each slot that it has of each size.
	seats [][]int
	// big holds the jobs sent to each size of slot.
	big   [][]int
	small []int
}

func newRounding(m *model, values []float64) *rounding {
	machines := 0
	for _, pool := range m.problem.Pools {
		machines += len(pool)
	}
	return &rounding{
		model: m, values: values, loads: make([]int64, machines),
		Outcome: Outcome{Schedule: make(robsched.Schedule, m.problem.Jobs), ClassOf: make([]int, machines)},
		plans:   make([]classPlan, len(m.variables)), waiting: slices.Clone(m.layout.kinds),
	}
}

func (r *rounding) run() bool {
	if !r.giveClasses() {
		return false
	}
	for k := range r.plans {
		r.followPaths(k)
	}
	if !r.sendJobs() {
		return false
	}
	for k := range r.plans {
		if !r.place(k) {
			return false
		}
	}
	return true
}

// giveClasses gives each machine a class. The machines that the solution does
// not need are dealt to the classes that it uses.
func (r *rounding) giveClasses() bool {
	free := slices.Clone(r.problem.Pools)
	used := make([][]int, len(free))
	for k, class := range r.problem.Classes {
		count, pool := int(math.Ceil(r.values[r.variables[k].machines]-intlp.Tolerance)), class.Pool
		if count > len(free[pool]) {
			return false
		}
		for _, machine := range free[pool][:count] {
			r.giveClass(k, machine)
			used[pool] = append(used[pool], k)
		}
		free[pool] = free[pool][count:]
	}
	for pool, machines := range free {
		for i, machine := range machines {
			if classes := used[pool]; len(classes) > 0 {
				r.giveClass(classes[i*len(classes)/len(machines)], machine)
			}
		}
	}
	return true
}

func (r *rounding) giveClass(k, machine int) {
	r.ClassOf[machine] = k
	r.plans[k].machines = append(r.plans[k].machines, machine)
}

// followPaths splits the flow of a class into one path for each machine.
func (r *rounding) followPaths(k int) {
	c, plan := &r.layout.classes[k], &r.plans[k]
	plan.seats, plan.big = make([][]int, len(c.slots())), make([][]int, len(c.slots()))
	leaving := map[int32][]arc{}
	for i, a := range c.arcs {
		for range int(math.Round(r.values[r.variables[k].firstArc+i])) {
			leaving[a.from] = append(leaving[a.from], a)
		}
	}
	for _, machine := range plan.machines {
		for node := int32(0); len(leaving[node]) > 0; {
			a := leaving[node][0]
			leaving[node], node = leaving[node][1:], a.to
			plan.seats[a.slot] = append(plan.seats[a.slot], machine)
			r.loads[machine] += c.slots()[a.slot].rounded
		}
	}
}

// take removes up to count waiting jobs of a kind.
func (r *rounding) take(kind, count int) []int {
	jobs := r.waiting[kind][:min(count, len(r.waiting[kind]))]
	r.waiting[kind] = r.waiting[kind][len(jobs):]
	return jobs
}

// send moves up to count waiting jobs of a kind to class k.
func (r *rounding) send(kind, k, count int) {
	jobs := r.take(kind, count)
	if plan, slot := &r.plans[k], r.layout.classes[k].slotOf(kind); slot >= 0 {
		plan.big[slot] = append(plan.big[slot], jobs...)
	} else {
		plan.small = append(plan.small, jobs...)
	}
}

// fractionalShare is the fractional part of the jobs of a kind that go to a class.
type fractionalShare struct {
	kind   int
	amount float64
}

// openings are the places for the jobs that the solution splits.
type openings struct {
	class, room []int
	// of lists the openings that each kind may take.
	of [][]int
}

func (o *openings) add(class, room int) int {
	o.class, o.room = append(o.class, class), append(o.room, max(room, 0))
	return len(o.room) - 1
}

// sendJobs gives each job a class. Whole parts go where the solution sends
// them. The fractional parts are a fractional matching of the other jobs to
// the openings, so a whole matching exists.
func (r *rounding) sendJobs() bool {
	o := openings{of: make([][]int, len(r.waiting))}
	for k, v := range r.variables {
		if len(r.plans[k].machines) == 0 {
			continue
		}
		var pieces []fractionalShare
		for kind, variable := range v.jobs {
			if variable < 0 || r.values[variable] <= 0 {
				continue
			}
			whole := math.Floor(r.values[variable] + intlp.Tolerance)
			r.send(kind, k, int(whole))
			if rest := r.values[variable] - whole; rest > intlp.Tolerance {
				pieces = append(pieces, fractionalShare{kind, rest})
			}
		}
		r.open(&o, k, pieces)
	}
	var kinds []int
	var options [][]int
	for kind, jobs := range r.waiting {
		for range jobs {
			kinds, options = append(kinds, kind), append(options, o.of[kind])
		}
	}
	chosen, ok := matching.Cover(options, o.room)
	for i, opening := range chosen {
		r.send(kinds[i], o.class[opening], 1)
	}
	return ok
}

// open adds the openings of class k: its free slots, and one for each whole
// job's worth of small pieces taken by falling size. A job that takes one of
// the latter is no larger than the pieces of the one before, so the volume
// grows by one small job at most (Shmoys and Tardos).
func (r *rounding) open(o *openings, k int, pieces []fractionalShare) {
	c, plan := &r.layout.classes[k], &r.plans[k]
	firstSlot := len(o.room)
	for slot, seats := range plan.seats {
		o.add(k, len(seats)-len(plan.big[slot]))
	}
	slices.SortStableFunc(pieces, func(a, b fractionalShare) int { return cmp.Compare(c.least[b.kind], c.least[a.kind]) })
	current, space := -1, 0.0
	for _, p := range pieces {
		if slot := c.slotOf(p.kind); slot >= 0 {
			o.of[p.kind] = append(o.of[p.kind], firstSlot+slot)
			continue
		}
		if space > 0 {
			o.of[p.kind] = append(o.of[p.kind], current)
		}
		if space -= p.amount; space < 0 {
			current, space = o.add(k, 1), space+1
			o.of[p.kind] = append(o.of[p.kind], current)
		}
	}
}

// place puts the big jobs of a class in their slots, and then each small one
// on the machine of least load.
func (r *rounding) place(k int) bool {
	c, plan := &r.layout.classes[k], &r.plans[k]
	for slot, jobs := range slices.Backward(plan.big) {
		seats := map[int]int{}
		for _, machine := range plan.seats[slot] {
			seats[machine]++
			r.loads[machine] -= c.slots()[slot].rounded
		}
		if !r.fillGreedily(k, jobs, seats) {
			return false
		}
		r.Big += len(jobs)
	}
	return r.placeSmall(k)
}

func (r *rounding) placeSmall(k int) bool {
	plan := &r.plans[k]
	seats := make(map[int]int, len(plan.machines))
	for _, machine := range plan.machines {
		seats[machine] = len(plan.small)
	}
	r.Small += len(plan.small)
	return r.fillGreedily(k, plan.small, seats)
}

// fillGreedily gives each job, the largest first, to the lightest machine with a seat left.
func (r *rounding) fillGreedily(k int, jobs []int, seats map[int]int) bool {
	size := r.problem.Classes[k].Size
	slices.SortFunc(jobs, func(a, b int) int { return cmp.Or(cmp.Compare(size(b), size(a)), a-b) })
	var queue loadqueue.Queue
	for machine := range seats {
		queue.Add(machine, r.loads[machine])
	}
	for _, job := range jobs {
		if queue.Len() == 0 {
			return false
		}
		machine, _ := queue.Top()
		r.Schedule[job] = machine
		r.loads[machine] += size(job)
		if seats[machine]--; seats[machine] == 0 {
			queue.Drop()
		} else {
			queue.Load(size(job))
		}
	}
	return true
}
