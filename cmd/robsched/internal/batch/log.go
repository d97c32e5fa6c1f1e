package batch

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
)

// contents is what a log file holds.
type contents struct {
	records []Record
	damaged []int // numbers of whole lines that are not records
	// length covers all but a torn last line.
	length int64
	torn   bool
	// unended means that the last record is whole but lacks its line end.
	unended bool
}

// scan reads the log f. It refuses a file that is something else, so that
// nobody's file is cut or appended to by mistake.
func scan(f *os.File) (contents, error) {
	dir, err := folderOf(f.Name())
	if err != nil {
		return contents{}, err
	}
	var c contents
	foreign := false
	lines := bufio.NewReader(f)
	for number, ended := 1, true; ended; number++ {
		line, err := lines.ReadBytes('\n')
		if ended = err == nil; !ended && !errors.Is(err, io.EOF) {
			return c, err
		}
		if len(bytes.TrimSpace(line)) == 0 {
			c.length += int64(len(line))
			continue
		}
		r, err := parseRecord(line, dir)
		switch {
		case errors.Is(err, errNewerLog):
			return c, fmt.Errorf("%s: line %d: %w", f.Name(), number, err)
		case err == nil:
			c.records, c.unended = append(c.records, r), !ended
		case ended:
			c.damaged = append(c.damaged, number)
		default:
			c.torn = true
		}
		foreign = foreign || err != nil && !beginsRecord(line)
		if err == nil || ended {
			c.length += int64(len(line))
		}
	}
	if foreign && len(c.records) == 0 {
		return c, fmt.Errorf("%s is not a batch log", f.Name())
	}
	return c, nil
}

// beginsRecord reports whether line could be what a crash left of a record.
func beginsRecord(line []byte) bool {
	opening := fmt.Appendf(nil, `{"version":%d,"instance":`, logVersion)
	line = bytes.TrimRight(line, "\x00\r\n") // a power cut can leave zeros
	return bytes.HasPrefix(line, opening) || bytes.HasPrefix(opening, line)
}

func (c contents) noteDamage(path string, notice func(string)) {
	if len(c.damaged) > 0 {
		notice(fmt.Sprintf("%s: passed over %d damaged line(s), the first being line %d", path, len(c.damaged), c.damaged[0]))
	}
}

// ReadLog returns the records of a log, without their assignments. The log
// may be in the middle of being written.
func ReadLog(path string, notice func(string)) ([]Record, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	c, err := scan(f)
	if err != nil {
		return nil, err
	}
	c.noteDamage(path, notice)
	return c.records, nil
}

var errLocked = errors.New("another process holds the lock")

// lock is a variable so that tests can stand in a file system without locks.
var lock = lockFile

// openLog opens a log for appending, as its only writer, and mends its end.
func openLog(path string, notice func(string)) (f *os.File, records []Record, err error) {
	if f, err = os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_APPEND, 0o666); err != nil {
		return nil, nil, err
	}
	if records, err = lockAndRepair(f, notice); err != nil {
		_ = f.Close()
		return nil, nil, err
	}
	return f, records, nil
}

func lockAndRepair(f *os.File, notice func(string)) ([]Record, error) {
	if info, err := f.Stat(); err != nil || !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s cannot be a log: it is not a regular file", f.Name())
	}
	lockErr := lock(f)
	if errors.Is(lockErr, errLocked) {
		return nil, fmt.Errorf("another batch is writing %s", f.Name())
	} else if lockErr != nil { // some cluster file systems have no locks
		notice(fmt.Sprintf("cannot lock %s (%v); make sure that no other batch writes to it", f.Name(), lockErr))
	}
	c, err := scan(f)
	if err != nil {
		return nil, err
	}
	c.noteDamage(f.Name(), notice)
	switch {
	case c.torn && lockErr == nil:
		err = os.Truncate(f.Name(), c.length) // by name, since Windows cannot cut a file through a handle that appends
	case c.torn || c.unended: // without the lock, a cut could take another writer's lines
		_, err = f.WriteString("\n")
	}
	return c.records, err
}

// appendRecord returns once the record is on disk.
func appendRecord(f *os.File, r Record) error {
	line, err := json.Marshal(r)
	if err != nil {
		return err
	}
	if _, err := f.Write(append(line, '\n')); err != nil {
		return err
	}
	return f.Sync()
}

// folderOf returns the one true name of the folder that holds path.
func folderOf(path string) (string, error) {
	dir, _ := filepath.Split(path)
	if !filepath.IsAbs(dir) {
		here, err := os.Getwd()
		if err != nil {
			return "", err
		}
		// Not Join, which would cancel ".." against a linked folder.
		dir = here + string(filepath.Separator) + dir
	}
	return filepath.EvalSymlinks(dir)
}

// absolute returns the same name for path from any working folder.
func absolute(path string) (string, error) {
	dir, err := folderOf(path)
	return filepath.Join(dir, filepath.Base(path)), err
}
