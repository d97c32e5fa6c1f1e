package exact

import "github.com/robsched/robsched/verify"

// propagate bans each free job from the machines where it does not fit beside
// the pinned ones. That may pin more jobs, so it repeats. It returns the node
// that results, which is then current, and false if that is overloaded.
func (w *worker) propagate(n *node, p *proof) (*node, bool) {
	for w.look(n) {
		narrowed, exclusions, pins := n.narrowed(), []verify.Exclusion(nil), false
		for i, c := range n.classes {
			unfit := w.unfit(i)
			if len(unfit) == 0 {
				continue
			}
			narrowed.classes[i].allowed = c.allowed.without(unfit...)
			exclusions = append(exclusions, exclusion(c.machines, unfit))
			for _, job := range unfit {
				w.homes[job]--
				pins = pins || w.homes[job] <= 1 || n.loose
			}
		}
		if !pins { // the knapsacks see to the rest, with no step in the proof
			for _, e := range exclusions {
				for _, job := range e.Jobs {
					w.homes[job]++
				}
			}
			return n, true
		}
		w.record(p, func() verify.Step {
			return verify.Step{Rule: "exclude", Weights: make([]int64, w.model.jobs), Exclude: exclusions}
		})
		n = narrowed
	}
	return n, false
}

// unfit returns the free jobs of a class that its pinned jobs leave no room for.
func (w *worker) unfit(index int) []int32 {
	c, pinned := &w.node.classes[index], w.classes[index].pinned
	if len(pinned) == 0 {
		return nil
	}
	t := &w.model.types[c.kind]
	room, threshold := t.room(pinned, w.model.gamma, w.capacities[c.kind])
	var unfit []int32
	for _, job := range w.free {
		if c.allowed.has(job) && t.adding(job, threshold) > room {
			unfit = append(unfit, job)
		}
	}
	w.work += int64(2 * len(w.free))
	return unfit
}

func exclusion(machines []int, jobs []int32) verify.Exclusion {
	e := verify.Exclusion{Machines: machines, Jobs: make([]int, len(jobs))}
	for i, job := range jobs {
		e.Jobs[i] = int(job)
	}
	return e
}
