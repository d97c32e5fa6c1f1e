package batch

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
)

// Shard is part Index, from 1, of Count. The zero value is the whole batch.
type Shard struct{ Index, Count int }

// ParseShard reads "I/N". Shard 0 is shard N, so that arrays numbered from 0
// and from 1 both cover the batch.
func ParseShard(text string) (Shard, error) {
	left, right, _ := strings.Cut(text, "/")
	index, errIndex := strconv.Atoi(left)
	count, errCount := strconv.Atoi(right)
	if errIndex != nil || errCount != nil || count < 1 || index < 0 || index > count {
		return Shard{}, fmt.Errorf("the shard %q is not I/N with I from 1 to N, such as 2/8", text)
	}
	return Shard{cmp.Or(index, count), count}, nil
}

// SlurmShard returns the shard of this task of a job array, or the zero Shard
// outside one.
func SlurmShard(getenv func(string) string) (Shard, error) {
	if getenv("SLURM_ARRAY_TASK_ID") == "" {
		return Shard{}, nil
	}
	var failure error
	number := func(name, absent string) int {
		name = "SLURM_ARRAY_TASK_" + name
		n, err := strconv.Atoi(cmp.Or(getenv(name), absent))
		if err != nil || n < 0 {
			failure = fmt.Errorf("%s is %q, not a count; give --shard I/N", name, getenv(name))
		}
		return n
	}
	id, count, step := number("ID", ""), number("COUNT", ""), max(1, number("STEP", "1"))
	if failure != nil {
		return Shard{}, failure
	}
	// Only evenly spaced tasks fall on every remainder once.
	even := count > 0
	if getenv("SLURM_ARRAY_TASK_MIN") != "" && getenv("SLURM_ARRAY_TASK_MAX") != "" {
		even = even && number("MAX", "")-number("MIN", "") == (count-1)*step
	}
	if !even {
		return Shard{}, errors.New("the job array's tasks are not one range; submit a range such as --array=1-8, or give --shard I/N")
	}
	return Shard{cmp.Or(id/step%count, count), count}, failure
}

func (s Shard) has(run int) bool { return s.Count == 0 || run%s.Count == s.Index-1 }

// LogPath returns the shard's own log: results.shard-2-of-8.jsonl for results.jsonl.
func (s Shard) LogPath(log string) string {
	if s.Count == 0 {
		return log
	}
	ext := filepath.Ext(log)
	return fmt.Sprintf("%s.shard-%d-of-%d%s", strings.TrimSuffix(log, ext), s.Index, s.Count, ext)
}

// Logs returns those that exist of log and its shards' logs, under any sharding.
func Logs(log string) ([]string, error) {
	dir, name := filepath.Split(log)
	entries, err := os.ReadDir(cmp.Or(dir, "."))
	if err != nil {
		return nil, err
	}
	var logs []string
	for _, entry := range entries {
		if namesLog(name, entry.Name()) {
			logs = append(logs, dir+entry.Name())
		}
	}
	return logs, nil
}

// IsLog reports whether a path from [Find] is log or the log of one of its shards.
func IsLog(log, path string) bool {
	if !namesLog(filepath.Base(log), filepath.Base(path)) {
		return false
	}
	dir, err := folderOf(log)
	return err == nil && dir == filepath.Dir(path)
}

var (
	shardMark = regexp.MustCompile(`^(\.shard-\d+-of-\d+)?$`)
	shardLog  = regexp.MustCompile(`^(.*)\.shard-\d+-of-(\d+)(\.[^./\\]*)?$`)
)

func namesLog(log, name string) bool {
	ext := filepath.Ext(log)
	name, hasExt := strings.CutSuffix(name, ext)
	mark, hasStem := strings.CutPrefix(name, strings.TrimSuffix(log, ext))
	return hasExt && hasStem && shardMark.MatchString(mark)
}
