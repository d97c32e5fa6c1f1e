package timing

import (
	"errors"
	"fmt"
	"strings"

	"github.com/robsched/robsched/format/internal/jsonscan"
	"github.com/robsched/robsched/format/internal/number"
	"github.com/robsched/robsched/format/internal/text"
)

// ReadJSON reads an object that maps names to seconds, each a number or a list
// of them, or else a list of [name, seconds].
func ReadJSON(src string) (*Log, error) {
	l, s := new(Log), jsonscan.New(src)
	read := l.readObject
	if s.Peek() == '[' {
		read = l.readPairs
	}
	err := read(s)
	if err == nil {
		err = s.End()
	}
	if err != nil {
		return nil, fmt.Errorf("line %d: %w", s.Line(), err)
	}
	return l, nil
}

func (l *Log) readObject(s *jsonscan.Scanner) error {
	return s.Object(func(job string) error {
		if s.Peek() == '[' {
			return s.List(func() error { return l.readOne(s, job) })
		}
		return l.readOne(s, job)
	})
}

func (l *Log) readPairs(s *jsonscan.Scanner) error {
	return s.List(func() error {
		var job string
		entries := 0
		err := s.List(func() (err error) {
			if entries++; entries > 1 {
				return l.readOne(s, job)
			}
			job, err = s.Text()
			return err
		})
		if err == nil && entries != 2 {
			err = fmt.Errorf("expected a name and its seconds, found a list of %d", entries)
		}
		return err
	})
}

func (l *Log) readOne(s *jsonscan.Scanner, job string) error {
	if s.Null() {
		l.Untimed++
		return nil
	}
	duration, err := s.Number()
	if err != nil {
		return fmt.Errorf("job %s: the duration: %w", text.Quote(job), err)
	}
	return l.add(job, duration)
}

// ReadLines reads lines of name:seconds. Unless sure is set, it refuses a line
// whose colon may be that of a clock, or that may be a row of a table.
func ReadLines(src string, sure bool) (*Log, error) {
	l, n := new(Log), 0
	for line := range strings.Lines(src) {
		n++
		if line = text.Trim(line); line == "" || line[0] == '#' {
			continue
		}
		if err := l.readLine(line, sure); err != nil {
			return l, fmt.Errorf("line %d: %w", n, err)
		}
	}
	return l, nil
}

func (l *Log) readLine(line string, sure bool) error {
	at := strings.LastIndexByte(line, ':')
	if at < 0 {
		return fmt.Errorf("expected name:seconds, found %s", text.Quote(line))
	}
	name, duration := text.Name(text.Trim(line[:at])), text.Trim(line[at+1:])
	if duration == "" || duration == "-" {
		l.Untimed++
		return nil
	}
	stem := strings.TrimRight(name, "0123456789")
	whole, _, _ := strings.Cut(line[at+1:], ".")
	if _, err := number.Parse(duration); err == nil && !sure && stem != name && len(whole) == 2 && whole < "60" &&
		(stem == "" || strings.ContainsAny(stem[len(stem)-1:], ":,;|\t") || strings.HasSuffix(stem, ": ")) {
		return errors.New("the line may end in a time such as 1:30; if only its last number is the seconds, add --input-format timings")
	}
	return l.add(name, duration)
}
