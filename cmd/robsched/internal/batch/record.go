// Package batch runs algorithms on many instance files into a resumable log,
// and summarises such logs.
package batch

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/robsched/robsched"
)

// logVersion is the newest version of a log's lines.
const logVersion = 1

// Status says how a run ended.
type Status string

// The ends of a run. Only Failed is tried again unchanged, because its cause
// lies outside the instance and the settings.
const (
	Optimal     Status = "optimal"
	Feasible    Status = "feasible"
	BadInput    Status = "bad-input"
	Unsupported Status = "unsupported"
	Failed      Status = "failed"
)

// Settings are what the user chose for a run. A change makes it another run.
type Settings struct {
	TimeLimit   float64 `json:"time_limit"` // seconds
	Gap         float64 `json:"gap"`
	Epsilon     float64 `json:"epsilon,omitempty"` // only for a scheme
	Threads     int     `json:"threads"`           // 0 is a share of the cores
	Seed        uint64  `json:"seed"`
	Certificate bool    `json:"certificate"`
	WorkLimit   int64   `json:"work_limit,omitempty"`
	AsWritten   bool    `json:"as_written,omitempty"`
	// Command is set for a user's program.
	Command string `json:"command,omitempty"`
	// Reading holds the flags that override or interpret the file, by name.
	Reading map[string]string `json:"reading,omitempty"`
}

// Record is one line of a log. Its outcome has the keys of a result file.
type Record struct {
	Version int `json:"version"`
	// Instance is the file's path, from the log's folder unless it is absolute.
	Instance string `json:"instance"`
	// SHA256 is the digest of the file; empty if it could not be read.
	SHA256    string   `json:"sha256"`
	Algorithm string   `json:"algorithm"`
	Settings  Settings `json:"settings"`
	// Program is as in [Solver].
	Program string `json:"program_sha256,omitempty"`
	Status  Status `json:"status"`
	Error   string `json:"error,omitempty"`
	*Outcome
	Finished time.Time `json:"finished"`
	// Release is the version of robsched that ran.
	Release string `json:"robsched"`

	path string // Instance, made absolute
}

// Outcome is the part of a [Record] that only a run with a schedule has.
type Outcome struct {
	Makespan        float64        `json:"makespan"`
	LowerBound      float64        `json:"lower_bound"`
	Gap             float64        `json:"gap"`
	MakespanExact   exactTime      `json:"makespan_exact"`
	LowerBoundExact exactTime      `json:"lower_bound_exact"`
	BoundProof      robsched.Proof `json:"bound_proof"`
	Guarantee       *float64       `json:"guarantee"`
	Seconds         float64        `json:"seconds"`
	Cores           int            `json:"cores"`
	Kind            robsched.Kind  `json:"kind"`
	Jobs            int            `json:"job_count"`
	Machines        int            `json:"machine_count"`
	Gamma           int            `json:"gamma"`
	// Certificate is a path like Instance.
	Certificate string            `json:"certificate,omitempty"`
	Assignment  robsched.Schedule `json:"assignment"`
}

// exactTime is a time that JSON holds as a string, such as "683/5".
type exactTime struct{ robsched.Time }

func (e exactTime) MarshalText() ([]byte, error) { return []byte(e.String()), nil }

func (e *exactTime) UnmarshalText(text []byte) (err error) {
	e.Time, err = robsched.ParseTime(string(text))
	return err
}

func outcomeOf(in *robsched.Instance, result *robsched.Result, cores int) *Outcome {
	o := &Outcome{
		Makespan: result.Makespan.Float64(), LowerBound: result.LowerBound.Float64(), Gap: result.Gap(),
		MakespanExact: exactTime{result.Makespan}, LowerBoundExact: exactTime{result.LowerBound}, BoundProof: result.BoundProof,
		Seconds: float64(result.Elapsed.Microseconds()) / 1e6, Cores: cores,
		Kind: in.Kind(), Jobs: in.Jobs(), Machines: in.Machines(), Gamma: in.Gamma(),
		Assignment: append(robsched.Schedule{}, result.Schedule...),
	}
	if result.Guarantee != 0 {
		o.Guarantee = &result.Guarantee
	}
	return o
}

var errNewerLog = errors.New("the log is from a newer robsched")

// parseRecord reads one line of a log that lies in dir.
func parseRecord(line []byte, dir string) (Record, error) {
	var r Record
	err := json.Unmarshal(line, &r) // a field of the wrong type still leaves the version read
	switch {
	case r.Version > logVersion:
		return r, fmt.Errorf("%w: it has version %d, and this one reads up to %d", errNewerLog, r.Version, logVersion)
	case err != nil:
		return r, err
	case r.Version < 1 || r.Instance == "" || r.Algorithm == "":
		return r, errors.New("it lacks a version, an instance or an algorithm")
	}
	switch r.Status {
	case Optimal, Feasible:
		if r.Outcome == nil || r.Assignment == nil {
			return r, errors.New("it lacks its schedule")
		}
		r.Assignment = nil // a long log's schedules would fill memory, and nothing here reads them
	case BadInput, Unsupported, Failed:
		r.Outcome = nil
	default:
		return r, fmt.Errorf("it has the unknown status %.20q", r.Status)
	}
	r.path = resolve(dir, r.Instance)
	SortColumns(r.Settings.Reading)
	return r, nil
}

// SortColumns orders the values of --column in [Settings.Reading] by role, so
// that the order of the flags does not make another run.
func SortColumns(reading map[string]string) {
	list := strings.TrimSuffix(strings.TrimPrefix(reading["column"], "["), "]") // a row of CSV in brackets
	columns, err := csv.NewReader(strings.NewReader(list)).Read()
	if err != nil {
		return
	}
	role := func(column string) string { return strings.SplitN(column, "=", 2)[0] }
	slices.SortStableFunc(columns, func(a, b string) int { return strings.Compare(role(a), role(b)) })
	var b strings.Builder
	_ = csv.NewWriter(&b).WriteAll([][]string{columns}) // a Builder never fails
	reading["column"] = "[" + strings.TrimSuffix(b.String(), "\n") + "]"
}

// resolve turns a path in a log that lies in dir into an absolute one.
func resolve(dir, path string) string {
	if path = filepath.FromSlash(path); filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(dir, path)
}

// runKey identifies a run, apart from the content of its file.
type runKey struct{ path, algorithm, settings string }

// key spells invalid bytes as JSON does, so that it is the same after reading back.
func (r Record) key() runKey {
	settings, _ := json.Marshal(r.Settings) // fails only for NaN, which no flag lets in
	return runKey{string([]rune(r.path)), r.Algorithm, string(settings)}
}

// newest keeps the last record of each run. Within a log the later line wins,
// whatever the clocks said; between logs, the later time.
func newest(logs ...[]Record) map[runKey]Record {
	all := map[runKey]Record{}
	for _, log := range logs {
		last := map[runKey]Record{}
		for _, r := range log {
			last[r.key()] = r
		}
		for key, r := range last {
			if other, ok := all[key]; !ok || r.Finished.After(other.Finished) {
				all[key] = r
			}
		}
	}
	return all
}
