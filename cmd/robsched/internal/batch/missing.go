package batch

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
)

// NoteMissing adds a remark if the summary, made from the logs at these paths,
// lacks runs. Without manifests it can only tell of absent shards, and of
// instances that one algorithm has and another has not.
func (s *Summary) NoteMissing(paths []string) {
	wanted := map[runKey]Record{}
	want := func(r Record) { wanted[r.key()] = r }
	for _, path := range paths {
		m, err := readManifest(path)
		if err != nil {
			s.Remarks = append(s.Remarks, fmt.Sprintf("cannot tell whether runs are missing: %v", err))
		}
		for _, solver := range m.Solvers {
			for _, instance := range m.Instances {
				want(Record{path: instance, Algorithm: solver.Name, Settings: solver.Settings})
			}
		}
		if m.Version == 0 {
			s.noteAbsentShards(path, paths)
		}
	}
	problems, solvers := map[runKey]Record{}, map[runKey]Record{}
	for _, r := range s.runs {
		problem := Record{path: r.path, Settings: Settings{Reading: r.Settings.Reading}}
		solver := Record{Algorithm: r.Algorithm, Settings: r.Settings}
		solver.Settings.Reading = nil
		problems[problem.key()], solvers[solver.key()] = problem, solver
	}
	for _, r := range solvers {
		for _, problem := range problems {
			r.path, r.Settings.Reading = problem.path, problem.Settings.Reading
			want(r)
		}
	}
	total := len(wanted)
	for _, r := range s.runs {
		delete(wanted, r.key())
	}
	if len(wanted) == 0 {
		return
	}
	first := slices.MinFunc(slices.Collect(maps.Keys(wanted)), func(a, b runKey) int {
		return cmp.Or(cmp.Compare(a.path, b.path), cmp.Compare(a.algorithm, b.algorithm))
	})
	s.Remarks = append(s.Remarks, fmt.Sprintf("missing runs: %d of %d, such as %s on %s",
		len(wanted), total, first.algorithm, first.path))
}

// noteAbsentShards remarks once on each sharding that lacks a log.
func (s *Summary) noteAbsentShards(path string, paths []string) {
	match := shardLog.FindStringSubmatch(path)
	if match == nil {
		return
	}
	count, _ := strconv.Atoi(match[2]) // the pattern allows only digits
	for index := 1; index <= count; index++ {
		sibling := Shard{index, count}.LogPath(match[1] + match[3])
		if !slices.Contains(paths, sibling) {
			remark := fmt.Sprintf("runs may be missing: %s is not among the logs", filepath.Base(sibling))
			if !slices.Contains(s.Remarks, remark) {
				s.Remarks = append(s.Remarks, remark)
			}
			return
		}
	}
}
