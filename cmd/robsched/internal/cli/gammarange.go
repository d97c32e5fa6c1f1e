package cli

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

const maxSweepRows = 1000

// gammaRange is a flag that takes ranges and lists. Its values rise.
type gammaRange []int

func (g *gammaRange) Type() string   { return "RANGE" }
func (g *gammaRange) String() string { return strings.Trim(fmt.Sprint([]int(*g)), "[]") }

func (g *gammaRange) Set(text string) error {
	if _, err := strconv.Atoi(text); err == nil {
		text = "0.." + text
	}
	var gammas []int
	for part := range strings.SplitSeq(text, ",") {
		from, to, step, err := parseSpan(strings.TrimSpace(part))
		if err != nil {
			return err
		}
		if (to-from)/step >= maxSweepRows-len(gammas) {
			return fmt.Errorf("a sweep has at most %d rows; add a step, as in 0..5000:100", maxSweepRows)
		}
		for i := range (to-from)/step + 1 {
			gammas = append(gammas, from+i*step)
		}
	}
	slices.Sort(gammas)
	*g = slices.Compact(gammas)
	return nil
}

// parseSpan reads "3", "0..8" or "0..8:2". It also takes "0-8" and "0:8:2".
func parseSpan(text string) (from, to, step int, err error) {
	syntax := errors.New("use whole numbers from 0 up, as in 0..8, 0..20:5 or 0,1,2,4")
	fields := strings.Split(strings.NewReplacer("..", ":", "-", ":").Replace(text), ":")
	numbers := []int{0, 0, 1}
	if len(fields) > len(numbers) {
		return 0, 0, 0, syntax
	}
	for i, field := range fields {
		if numbers[i], err = strconv.Atoi(field); err != nil {
			return 0, 0, 0, syntax
		}
	}
	from, to, step = numbers[0], numbers[min(1, len(fields)-1)], numbers[2]
	switch {
	case to < from:
		err = fmt.Errorf("the range from %d to %d is empty", from, to)
	case step == 0:
		err = errors.New("the step must be 1 or more")
	}
	return from, to, step, err
}
