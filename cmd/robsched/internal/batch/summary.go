package batch

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/robsched/robsched"
)

// Summary holds the newest record of each run, set against the best that is
// known of its instance.
type Summary struct {
	runs []*run
	// Conflicts describes each result that contradicts a values file or another result.
	Conflicts []string
	// Remarks says what makes the tables less comparable than they look.
	Remarks []string
}

type run struct {
	Record
	name          string // the instance, from the folder that all share
	label         string // the algorithm, with the settings that tell it from its other runs
	labelButGamma string
	// problem is the same for runs that were given the same instance.
	problem string
	// shape is the outcome of any run on the problem, for its size and kind.
	shape *Outcome
	// verdict is empty unless a values file has the instance.
	verdict string
	// optimum is nil where it is unknown, and for a run without a schedule.
	optimum *exactTime
}

const (
	agrees    = "agrees"
	disagrees = "disagrees"
)

// Summarize merges logs. It reads reference values from the file values, or,
// if that is empty, from any values.tsv beside an instance.
func Summarize(logs [][]Record, values string) (*Summary, error) {
	s := &Summary{}
	for _, r := range newest(logs...) {
		s.runs = append(s.runs, &run{Record: r, problem: fmt.Sprintf("%q %s %q", r.path, r.SHA256, r.Settings.Reading)})
	}
	s.name()
	slices.SortFunc(s.runs, func(a, b *run) int { return cmp.Or(cmp.Compare(a.name, b.name), cmp.Compare(a.label, b.label)) })
	s.noteChanges()

	refs := references{given: values, files: map[string]map[string]interval{}}
	problems := groupBy(s.runs, func(r *run) string { return r.problem })
	for _, key := range slices.Sorted(maps.Keys(problems)) {
		solved := slices.DeleteFunc(slices.Clone(problems[key]), func(r *run) bool { return r.Outcome == nil })
		if len(solved) == 0 {
			continue
		}
		for _, r := range problems[key] {
			r.shape = solved[0].Outcome
		}
		if err := s.compare(solved, &refs); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// noteChanges remarks on each instance and each program that was not the same in all its runs.
func (s *Summary) noteChanges() {
	programs := map[string]string{}
	for i, r := range s.runs {
		if i > 0 && r.path == s.runs[i-1].path && r.SHA256 != s.runs[i-1].SHA256 {
			s.Remarks = append(s.Remarks, r.name+" changed between its runs; run the batch again with every algorithm")
		}
		if digest, seen := programs[r.label]; seen && digest != r.Program {
			s.Remarks = append(s.Remarks, "the program of "+r.label+" changed between its runs; run the batch again on every instance")
		}
		programs[r.label] = r.Program
	}
	slices.Sort(s.Remarks)
	s.Remarks = slices.Compact(s.Remarks)
}

// compare sets the runs of one problem against each other and the references.
func (s *Summary) compare(runs []*run, refs *references) error {
	best := slices.MinFunc(runs, func(a, b *run) int { return a.MakespanExact.Cmp(b.MakespanExact.Time) })
	bound := slices.MaxFunc(runs, func(a, b *run) int { return a.LowerBoundExact.Cmp(b.LowerBoundExact.Time) })
	known := interval{bound.LowerBoundExact.Time, best.MakespanExact.Time}
	if known.lower.Cmp(known.upper) > 0 {
		s.Conflicts = append(s.Conflicts, fmt.Sprintf("%s: the bound %v of %s is above the makespan %v of %s",
			best.name, known.lower, bound.label, known.upper, best.label))
	}
	listed, ok, err := refs.lookup(best.path)
	if err != nil {
		return err
	}
	// Values found beside a file describe the file as it is, not as flags changed it.
	if ok && (refs.given != "" || !best.Settings.overridesFile()) {
		for _, r := range runs {
			r.verdict = agrees
			if r.MakespanExact.Cmp(listed.lower) < 0 || r.LowerBoundExact.Cmp(listed.upper) > 0 {
				r.verdict = disagrees
				s.Conflicts = append(s.Conflicts, fmt.Sprintf("%s: %s puts the optimum in [%v, %v], but the values file in [%v, %v]",
					r.name, r.label, r.LowerBoundExact, r.MakespanExact, listed.lower, listed.upper))
			}
		}
		known.lower = slices.MaxFunc([]robsched.Time{known.lower, listed.lower}, robsched.Time.Cmp)
		known.upper = slices.MinFunc([]robsched.Time{known.upper, listed.upper}, robsched.Time.Cmp)
	}
	if known.lower.Cmp(known.upper) != 0 {
		return nil
	}
	for _, r := range runs {
		r.optimum = &exactTime{known.upper}
	}
	return nil
}

func (s Settings) overridesFile() bool {
	return s.Reading["gamma"] != "" || s.Reading["machines"] != "" || s.Reading["speeds"] != ""
}

// named returns the settings by the names of their flags.
func (s Settings) named() map[string]string {
	all := map[string]string{
		"time-limit": fmt.Sprint(s.TimeLimit, "s"), "gap": fmt.Sprint(s.Gap), "epsilon": fmt.Sprint(s.Epsilon),
		"threads": strconv.Itoa(s.Threads), "seed": fmt.Sprint(s.Seed), "certificates": fmt.Sprint(s.Certificate),
		"work-limit": fmt.Sprint(s.WorkLimit), "as-written": fmt.Sprint(s.AsWritten), "command": s.Command,
	}
	maps.Copy(all, s.Reading)
	return all
}

// name gives each run the shortest name and label that tell it apart.
func (s *Summary) name() {
	if len(s.runs) == 0 {
		return
	}
	folder := filepath.Dir(s.runs[0].path)
	first := map[string]map[string]string{}
	varies := map[[2]string]bool{} // algorithm and setting
	for _, r := range s.runs {
		folder = commonFolder(folder, filepath.Dir(r.path))
		settings := r.Settings.named()
		if first[r.Algorithm] == nil {
			first[r.Algorithm] = settings
		}
		for _, either := range []map[string]string{settings, first[r.Algorithm]} {
			for name := range either {
				if settings[name] != first[r.Algorithm][name] {
					varies[[2]string{r.Algorithm, name}] = true
				}
			}
		}
	}
	for _, r := range s.runs {
		r.name = filepath.ToSlash(strings.TrimPrefix(strings.TrimPrefix(r.path, folder), string(filepath.Separator)))
		r.label, r.labelButGamma = r.Algorithm, r.Algorithm
		settings := r.Settings.named()
		for _, name := range slices.Sorted(maps.Keys(settings)) {
			if !varies[[2]string{r.Algorithm, name}] {
				continue
			}
			setting := " " + name + "=" + settings[name]
			if r.label += setting; name != "gamma" {
				r.labelButGamma += setting
			}
		}
	}
}

// NoteUnsolved adds a remark for each algorithm whose figures cover fewer
// instances than another's, which a table side by side does not show.
func (s *Summary) NoteUnsolved() {
	groups := groupBy(s.runs, func(r *run) string { return r.label })
	for _, label := range slices.Sorted(maps.Keys(groups)) {
		if n := count(func(r *run) bool { return r.Outcome == nil && r.shape != nil })(groups[label]); n != "0" {
			s.Remarks = append(s.Remarks, fmt.Sprintf("%s has no schedule for %s of its %d instances, and its figures leave those out", label, n, len(groups[label])))
		}
	}
}
