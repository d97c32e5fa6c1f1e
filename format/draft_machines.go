package format

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strconv"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/format/internal/text"
)

// chooseMachines returns nil if nothing says what the machines are.
func (d *draft) chooseMachines(opts Options) ([]robsched.Machine, error) {
	count, flag, err := requestedMachines(opts)
	if err != nil {
		return nil, err
	}
	machines := d.machines
	width, err := d.listWidth()
	if err != nil {
		return nil, err
	}
	if machines == nil && width > 0 {
		machines = make([]robsched.Machine, width)
	}
	if d.anyNumber = opts.countsMachines() && count == 0 && width == 0 && (d.counted || machines == nil) && !d.restricted(); d.anyNumber {
		return d.sample(opts), nil
	}
	if count == 0 && opts.SolvedAs != nil {
		machines = d.solvedMachines(machines, opts.SolvedAs.machines(), opts)
	}
	if count != 0 && count != len(machines) {
		if width > 0 && !d.collapseLists() {
			return nil, fmt.Errorf("%s asks for %d machines, but the file gives times for each of %d%s", flag, count, width, d.advice)
		}
		if len(opts.Speeds) == 0 && slices.ContainsFunc(d.machines, hasSpeed) {
			opts.notify("--machines replaces the file's machines and their speeds with %d of speed 1", count)
		}
		if len(opts.Ready) == 0 && slices.ContainsFunc(d.machines, isLate) {
			opts.notify("%s replaces the file's machines and their ready times with %d that are ready at once", flag, count)
		}
		machines = make([]robsched.Machine, count)
	}
	if err := d.applyNames(machines, opts.MachineNames); err != nil {
		return nil, err
	}
	for i, speed := range opts.Speeds {
		machines[i].Speed = speed
	}
	return machines, d.applyReady(machines, opts)
}

// sample returns the machines of a search in which their number is free: one, or those of its result.
func (d *draft) sample(opts Options) []robsched.Machine {
	if opts.SolvedAs == nil {
		return make([]robsched.Machine, 1)
	}
	solved := opts.SolvedAs.machines()
	if d.counted || solved == nil {
		return make([]robsched.Machine, opts.SolvedAs.machinesUsed())
	}
	return solved
}

// applyReady brings the ready times of the options to the unit of the file.
func (d *draft) applyReady(machines []robsched.Machine, opts Options) error {
	for i, ready := range opts.Ready {
		switch own := unitOf(d.display); {
		case ready.Sign() == 0:
		case opts.ReadyUnit == 0 && (d.converted || d.display.Clock != ""):
			return errors.New(`--machines gives ready times without a unit, while the jobs' times have several; write "90 min", or add --time-unit s, m or h`)
		case opts.ReadyUnit == 0:
		case own == 0:
			return errors.New("--machines gives ready times with a unit, but nothing says what the jobs' times count; add --time-unit s, m or h")
		default:
			ready = robsched.TimeFromRat(new(big.Rat).Mul(ready.Rat(), big.NewRat(int64(opts.ReadyUnit), int64(own))))
		}
		machines[i].Ready = ready
	}
	return nil
}

func (d *draft) restricted() bool {
	return slices.ContainsFunc(d.jobs, func(j draftJob) bool { return j.more != nil && j.more.machines != nil })
}

// restrict gives each job the machines that it names.
func (d *draft) restrict(spec robsched.Spec, opts Options) error {
	if !d.restricted() {
		return nil
	}
	names, index, named := make([]string, len(spec.Machines)), map[string]int{}, map[int]bool{}
	for i, m := range spec.Machines {
		names[i] = cmp.Or(m.Name, "m"+strconv.Itoa(i+1))
		index[names[i]] = i
	}
	for j, job := range d.jobs {
		for _, name := range job.extras().machines {
			machine, known := index[name]
			if !known && opts.SolvedAs.isCount() && len(d.machines) == 0 {
				continue // the result lists only the machines that it needs
			}
			if !known {
				return fmt.Errorf("%s: there is no machine %s among %s", jobLabel(job.name, j), text.Quote(name), text.QuoteAll(names))
			}
			spec.Jobs[j].Machines, named[machine] = append(spec.Jobs[j].Machines, machine), true
		}
		if job.extras().machines != nil && spec.Jobs[j].Machines == nil {
			return fmt.Errorf("%s: no machine may run it", jobLabel(job.name, j))
		}
	}
	return checkPairs(len(d.jobs), len(named))
}

// solvedMachines completes the file's machines from those of a result. A table
// cannot give speeds or ready times, and one whose machines are alike may have been given more.
func (d *draft) solvedMachines(own, solved []robsched.Machine, opts Options) []robsched.Machine {
	switch {
	case own == nil:
		return solved
	case solved == nil || !d.tabular:
	case len(solved) == len(own) || len(solved) < len(own) && opts.SolvedAs.isCount():
		if slices.ContainsFunc(solved, hasSpeed) {
			opts.notify("took the speeds of the machines from the result")
		}
		if slices.ContainsFunc(solved, isLate) {
			opts.notify("took the ready times of the machines from the result")
		}
		for i, m := range solved {
			own[i].Speed, own[i].Ready = m.Speed, m.Ready
		}
	case len(solved) != len(own) && d.collapseLists():
		opts.notify("took the result's %d machines in place of the table's %d, which are alike", len(solved), len(own))
		return solved
	}
	return own
}

// applyNames names the machines. Those that the file names must agree, where that matters.
func (d *draft) applyNames(machines []robsched.Machine, names []string) error {
	differ := slices.ContainsFunc(machines, hasSpeed) || slices.ContainsFunc(machines, isLate) ||
		slices.ContainsFunc(d.jobs, func(j draftJob) bool { return j.nominal.listed || j.deviation.listed })
	for i, name := range names {
		if own := machines[i].Name; own != "" && differ && text.Skeleton(own) != text.Skeleton(name) {
			return fmt.Errorf("--machines has %s where the file has %s", text.Quote(name), text.Quote(own))
		}
		machines[i].Name = name
	}
	return nil
}

func isLate(m robsched.Machine) bool { return m.Ready.Sign() > 0 }

func hasSpeed(m robsched.Machine) bool {
	return m.Speed.Sign() != 0 && m.Speed.Cmp(robsched.NewTime(1, 1)) != 0
}

// requestedMachines returns the count that the options ask for, or 0, and the flag that asks.
func requestedMachines(opts Options) (count int, flag string, err error) {
	count, flag = opts.Machines, "--machines"
	if n := len(opts.MachineNames); n > 0 {
		if count != 0 && count != n {
			return 0, "", fmt.Errorf("--machines has %d names for %d machines", n, count)
		}
		count = n
	}
	seen := map[string]bool{}
	for _, name := range opts.MachineNames {
		if text.Trim(name) == "" || seen[text.Skeleton(name)] {
			return 0, "", fmt.Errorf("--machines: the name %s is empty or repeated", text.Quote(name))
		}
		seen[text.Skeleton(name)] = true
	}
	if len(opts.Speeds) > 0 {
		if count != 0 && count != len(opts.Speeds) {
			return 0, "", fmt.Errorf("--speeds has %d entries, but --machines is %d", len(opts.Speeds), count)
		}
		count, flag = len(opts.Speeds), "--speeds"
	}
	if n := len(opts.Ready); n > 0 {
		if count != 0 && count != n {
			return 0, "", fmt.Errorf("there are %d ready times, but %s gives %d machines", n, flag, count)
		}
		count = n
	}
	for i, speed := range opts.Speeds {
		if speed.Sign() <= 0 {
			return 0, "", fmt.Errorf("--speeds: the speed of machine %d is %v; it must be above zero", i+1, speed)
		}
	}
	if count != 0 {
		if err := checkMachines(int64(count)); err != nil {
			return 0, "", fmt.Errorf("%s: %w", flag, err)
		}
	}
	return count, flag, nil
}
