package format

import (
	"errors"
	"fmt"
	"strings"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/format/internal/number"
	"github.com/robsched/robsched/format/internal/text"
)

// wordScanner walks the blank-separated words of a benchmark file. Lines that begin
// with "#" or "c " are comments.
type wordScanner struct {
	rest    string // the text after the current line
	current string // what is left of the current line
	line    int
}

// nextLine moves to the next line that holds a word.
func (w *wordScanner) nextLine() bool {
	for w.rest != "" {
		w.current, w.rest, _ = strings.Cut(w.rest, "\n")
		w.line++
		w.current = text.Trim(w.current)
		if w.current != "" && w.current != "c" && w.current[0] != '#' && !strings.HasPrefix(w.current, "c ") {
			return true
		}
	}
	w.current = ""
	return false
}

// onLine returns the next word of the current line, or "".
func (w *wordScanner) onLine() string {
	s, start := w.current, 0
	for start < len(s) && (s[start] == ' ' || s[start] == '\t') {
		start++
	}
	end := start
	for end < len(s) && s[end] != ' ' && s[end] != '\t' {
		end++
	}
	w.current = s[end:]
	return s[start:end]
}

// next returns the next word, or "" at the end of the file.
func (w *wordScanner) next() string {
	if w.current == "" {
		w.nextLine()
	}
	return w.onLine()
}

// isBenchmark recognises a first line of "p p_cmax ...", "n m 1" or "n m 0".
func isBenchmark(src string) bool {
	w := wordScanner{rest: src}
	first, second, third := w.next(), w.onLine(), w.onLine()
	if strings.EqualFold(first, "p") && strings.EqualFold(second, "p_cmax") {
		return true
	}
	return strings.Trim(first+second, "-0123456789") == "" && (third == "0" || third == "1") && w.onLine() == ""
}

// benchmarkReader reads the three classical formats. They have no deviations.
type benchmarkReader struct {
	wordScanner
	draft
	jobCount int
}

func parseBenchmark(src string) (*draft, error) {
	r := benchmarkReader{wordScanner: wordScanner{rest: src}, draft: draft{gamma: new(0)}}
	if err := r.read(); err != nil {
		return nil, fmt.Errorf("line %d: %w", r.line, err)
	}
	return &r.draft, nil
}

func (r *benchmarkReader) read() error {
	first := r.next()
	identical := strings.EqualFold(first, "p")
	if identical {
		r.onLine()
		first = r.onLine()
	}
	err := r.sizes(first, r.onLine(), identical)
	switch {
	case err != nil:
	case identical:
		err = r.readIdentical()
	case r.onLine() == "0":
		err = r.readJobs(len(r.machines), r.readRun)
	default:
		err = r.readPairFormat()
	}
	if err != nil {
		return err
	}
	if extra := r.next(); extra != "" {
		return fmt.Errorf("%s follows the last of the %d jobs that the first line declares", text.Quote(extra), r.jobCount)
	}
	return nil
}

func (r *benchmarkReader) sizes(jobs, machines string, identical bool) error {
	n, err := number.ParseCount(jobs)
	if err != nil {
		return fmt.Errorf("the number of jobs %s %w", text.Quote(jobs), err)
	}
	m, err := number.ParseCount(machines)
	if err != nil {
		return fmt.Errorf("the number of machines %s %w", text.Quote(machines), err)
	}
	if err = checkJobs(n); err == nil {
		err = checkMachines(m)
	}
	if err == nil && !identical {
		err = checkPairs(int(n), int(m))
	}
	if err == nil {
		r.jobCount, r.machines = int(n), make([]robsched.Machine, m)
	}
	return err
}

// readJobs grows the draft as jobs arrive, whatever the first line claims.
func (r *benchmarkReader) readJobs(width int, fill func([]number.Decimal) error) error {
	for j := range r.jobCount {
		t := r.list(width, number.None)
		if err := fill(r.at(t)); err != nil {
			return fmt.Errorf("%s: %w", jobLabel("", j), err)
		}
		t.listed = width > 1
		r.jobs = append(r.jobs, draftJob{nominal: t})
	}
	return nil
}

func (r *benchmarkReader) errCutOff() error {
	return fmt.Errorf("the file is cut off after %d of its %d jobs", len(r.jobs), r.jobCount)
}

func parseTime(word string) (number.Decimal, error) {
	d, err := number.Parse(word)
	if err != nil {
		return d, fmt.Errorf("the time %s %w", text.Quote(word), err)
	}
	return d, nil
}

// readRun reads consecutive times, on any number of lines.
func (r *benchmarkReader) readRun(values []number.Decimal) (err error) {
	for i := range values {
		word := r.next()
		if word == "" {
			return r.errCutOff()
		}
		if values[i], err = parseTime(word); err != nil {
			return err
		}
	}
	return nil
}

func (r *benchmarkReader) readIdentical() error {
	if extra := r.onLine(); extra != "" {
		return fmt.Errorf(`%s follows "p p_cmax JOBS MACHINES"`, text.Quote(extra))
	}
	if err := r.readJobs(1, r.readRun); err != nil {
		return err
	}
	switch end := r.next(); end {
	case "0":
		return nil
	case "":
		return fmt.Errorf("the file is cut off: %d times and a closing 0 should follow the first line", r.jobCount)
	default:
		return fmt.Errorf("expected the closing 0 after %d times, found %s", r.jobCount, text.Quote(end))
	}
}

func (r *benchmarkReader) readPairFormat() error {
	word := r.next()
	if word == "" {
		return r.errCutOff()
	}
	if m, err := number.ParseCount(word); err != nil || m != int64(len(r.machines)) || r.current != "" {
		return fmt.Errorf("expected the number of machines, %d, alone on this line", len(r.machines))
	}
	return r.readJobs(len(r.machines), r.readPairs)
}

// readPairs reads one line of "machine time" pairs, which covers every machine.
func (r *benchmarkReader) readPairs(values []number.Decimal) error {
	if !r.nextLine() {
		return r.errCutOff()
	}
	for i := range values {
		index, word := r.onLine(), r.onLine()
		if word == "" {
			return fmt.Errorf("the line is cut off after %d of its %d machine-time pairs", i, len(values))
		}
		machine, err := number.ParseCount(index)
		if err != nil || machine >= int64(len(values)) {
			return fmt.Errorf("there is no machine %s; indices run from 0 to %d", text.Quote(index), len(values)-1)
		}
		if values[machine] != number.None {
			return fmt.Errorf("machine %d appears twice", machine)
		}
		if values[machine], err = parseTime(word); err != nil {
			return err
		}
	}
	if r.current != "" {
		return errors.New("the line has more machine-time pairs than there are machines")
	}
	return nil
}
