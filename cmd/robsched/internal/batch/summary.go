package batch

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/robsched/robsched"
)

// Summary holds the newest record of each run, set against the best that is
// known of its instance.
type Summary struct {
	runs []run
	// Conflicts describes each result that contradicts a values file or another result.
	Conflicts []string
	// Remarks says what makes the tables less comparable than they look.
	Remarks []string
}

type run struct {
	Record
	name  string // the instance, from the folder that all share
	label string // the algorithm, with the settings that tell it from its other runs
	// listed means that a values file has the instance, and agrees that it fits this result.
	listed, agrees bool
	// ratio is the makespan over the optimum, or 0 where that is unknown.
	ratio float64
}

// Summarize merges logs. It reads reference values from the file values, or,
// if that is empty, from any values.tsv beside an instance.
func Summarize(logs [][]Record, values string) (*Summary, error) {
	s := &Summary{}
	for _, r := range newest(logs...) {
		s.runs = append(s.runs, run{Record: r})
	}
	s.name()
	slices.SortFunc(s.runs, func(a, b run) int { return cmp.Or(cmp.Compare(a.name, b.name), cmp.Compare(a.label, b.label)) })

	refs := references{given: values, files: map[string]map[string]interval{}}
	problems := map[string][]*run{}
	for i := range s.runs {
		r := &s.runs[i]
		if i > 0 && r.path == s.runs[i-1].path && r.SHA256 != s.runs[i-1].SHA256 {
			s.Remarks = append(s.Remarks, r.name+" changed between its runs; run the batch again with every algorithm")
		}
		if r.Outcome != nil {
			key := fmt.Sprintf("%q %s %q", r.name, r.SHA256, r.Settings.Reading)
			problems[key] = append(problems[key], r)
		}
	}
	s.Remarks = slices.Compact(s.Remarks)
	for _, key := range slices.Sorted(maps.Keys(problems)) {
		if err := s.compare(problems[key], &refs); err != nil {
			return nil, err
		}
	}
	return s, nil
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
			r.listed, r.agrees = true, r.MakespanExact.Cmp(listed.lower) >= 0 && r.LowerBoundExact.Cmp(listed.upper) <= 0
			if !r.agrees {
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
		if r.ratio = 1; r.MakespanExact.Cmp(known.upper) != 0 {
			r.ratio = r.MakespanExact.Float64() / known.upper.Float64()
		}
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
	for i := range s.runs {
		r := &s.runs[i]
		r.name = filepath.ToSlash(strings.TrimPrefix(strings.TrimPrefix(r.path, folder), string(filepath.Separator)))
		r.label = r.Algorithm
		settings := r.Settings.named()
		for _, name := range slices.Sorted(maps.Keys(settings)) {
			if varies[[2]string{r.Algorithm, name}] {
				r.label += " " + name + "=" + settings[name]
			}
		}
	}
}

// ByAlgorithm returns one row for each algorithm and its settings.
func (s *Summary) ByAlgorithm() Table {
	t := Table{TextColumns: 1, Header: []string{
		"algorithm", "runs", "unsolved", "proven", "mean gap %", "max gap %", "median s", "max s",
		"known optima", "mean ratio", "max ratio", "agree", "disagree",
	}}
	groups := map[string][]run{}
	for _, r := range s.runs {
		groups[r.label] = append(groups[r.label], r)
	}
	for _, label := range slices.Sorted(maps.Keys(groups)) {
		var gaps, seconds, ratios sample
		verdicts, proven := map[string]int{}, 0
		for _, r := range groups[label] {
			if r.Outcome == nil {
				continue
			}
			gaps, seconds = append(gaps, 100*r.Gap), append(seconds, r.Seconds)
			if r.ratio != 0 {
				ratios = append(ratios, r.ratio)
			}
			if r.Status == Optimal {
				proven++
			}
			verdicts[r.verdict()]++
		}
		runs := len(groups[label])
		t.Rows = append(t.Rows, []string{
			label, strconv.Itoa(runs), strconv.Itoa(runs - len(gaps)), strconv.Itoa(proven),
			fixed(gaps.mean(), 3), fixed(gaps.quantile(1), 3), fixed(seconds.quantile(0.5), 3), fixed(seconds.quantile(1), 3),
			strconv.Itoa(len(ratios)), fixed(ratios.mean(), 4), fixed(ratios.quantile(1), 4),
			strconv.Itoa(verdicts["agrees"]), strconv.Itoa(verdicts["disagrees"]),
		})
	}
	return t
}

// ByInstance returns one row for each run.
func (s *Summary) ByInstance() Table {
	t := Table{TextColumns: 4, Header: []string{"instance", "algorithm", "status", "values", "makespan", "bound", "gap %", "seconds", "ratio"}}
	for _, r := range s.runs {
		row := []string{r.name, r.label, string(r.Status), r.verdict(), "", "", "", "", ""}
		if r.Outcome != nil {
			copy(row[t.TextColumns:], []string{
				decimal(r.MakespanExact), decimal(r.LowerBoundExact),
				fixed(100*r.Gap, 3), fixed(r.Seconds, 3), fixed(cmp.Or(r.ratio, math.NaN()), 4),
			})
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

func (r run) verdict() string {
	switch {
	case !r.listed:
		return ""
	case r.agrees:
		return "agrees"
	}
	return "disagrees"
}

// sample's statistics are NaN while it is empty.
type sample []float64

func (s sample) mean() float64 {
	if len(s) == 0 {
		return math.NaN()
	}
	return stat.Mean(s, nil)
}

// quantile takes the midpoint where it falls between two values.
func (s sample) quantile(q float64) float64 {
	if len(s) == 0 {
		return math.NaN()
	}
	slices.Sort(s)
	at := q * float64(len(s)-1)
	return (s[int(math.Floor(at))] + s[int(math.Ceil(at))]) / 2
}

// fixed leaves the cell of an unknown value empty.
func fixed(value float64, places int) string {
	if math.IsNaN(value) {
		return ""
	}
	return strconv.FormatFloat(value, 'f', places, 64)
}

// decimal writes a time in full if it has a decimal form, as a spreadsheet
// would take "683/5" for a date.
func decimal(t exactTime) string {
	places, finite := t.Rat().FloatPrec()
	if !finite {
		places += 6
	}
	return t.Rat().FloatString(places)
}
