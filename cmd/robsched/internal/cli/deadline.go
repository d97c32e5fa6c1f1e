package cli

import (
	"cmp"
	"errors"
	"math/big"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/format"
)

// deadlineValue is --deadline: a number in the instance's unit, or a duration.
// It is kept as text, since that unit is known only once the files are read.
type deadlineValue string

func (d *deadlineValue) Type() string   { return "T" }
func (d *deadlineValue) String() string { return string(*d) }

func (d *deadlineValue) Set(text string) error {
	if *d = deadlineValue(strings.TrimSpace(text)); *d == "" {
		return errors.New("use a number, or a duration such as 7h30m")
	}
	return nil
}

func (d *deadlineValue) add(cmd *cobra.Command) {
	cmd.Flags().Var(d, "deadline", "a closing time: a number in the instance's unit, or a duration such as 7h30m")
}

// in returns the deadline as a time of the instance, or nil if none was given.
// unit is what the instance's times count, or 0 if only the instance can say.
func (d deadlineValue) in(in *robsched.Instance, unit time.Duration, reading format.Options) (*robsched.Time, error) {
	if d == "" {
		return nil, nil
	}
	t, err := robsched.ParseTime(string(d))
	if err != nil {
		if unit = cmp.Or(unit, format.UnitOf(in)); unit >= time.Minute {
			reading.Clock = cmp.Or(reading.Clock, "h:mm")
		}
		reading.Clock = cmp.Or(reading.Clock, in.Display().Clock)
		seconds, err := format.ParseDuration(string(d), reading)
		if err != nil {
			return nil, usagef("--deadline %w; it takes a number, or a duration such as 7h30m", err)
		}
		if unit == 0 {
			return nil, usagef("--deadline %q is a duration, but nothing says what the instance's times count; give a number, or add --time-unit ms, s, m, h or d", d)
		}
		t = robsched.TimeFromRat(new(big.Rat).Mul(seconds.Rat(), big.NewRat(int64(time.Second), int64(unit))))
	}
	if t.Sign() <= 0 || t.Cmp(robsched.NewTime(robsched.MaxTotal, 1)) > 0 {
		return nil, usagef("--deadline is %s; it must be above zero, and at most 10^18", d)
	}
	return &t, nil
}

// unitValue is --unit, which says what the instance's times count.
type unitValue time.Duration

func (u *unitValue) Type() string { return "UNIT" }

func (u *unitValue) String() string {
	if *u == 0 {
		return ""
	}
	return time.Duration(*u).String()
}

func (u *unitValue) Set(text string) error {
	seconds, err := format.ParseDuration("1 "+text, format.Options{})
	if err != nil || strings.ContainsAny(text, "0123456789") {
		return errors.New("use ms, s, m, h or d")
	}
	*u = unitValue(seconds.Float64()*float64(time.Second) + 0.5)
	return nil
}
