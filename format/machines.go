package format

import (
	"cmp"
	"errors"
	"io"
	"slices"

	"github.com/robsched/robsched"
)

// ReadMachines reads a table with the columns machine, speed and ready, of which the
// last two may be missing (--machines FILE). It returns opts with the machines
// filled in. Of opts it obeys Encoding, Decimal, Clock and TimeUnit.
func ReadMachines(r io.Reader, opts Options) (Options, error) {
	own := Options{Encoding: opts.Encoding, Decimal: opts.Decimal, Clock: opts.Clock, TimeUnit: opts.TimeUnit, InputFormat: asTable, Notice: opts.Notice}
	err := holdNotices(own, func(own Options) error {
		src, err := load(r, own)
		if err != nil {
			return err
		}
		if _, isJSON := detectJSON(src.text); isJSON {
			return errors.New(`a list of machines is a table with a header such as "machine, speed, ready"; in JSON they go into the instance`)
		}
		t, err := readTable(src, own, listOfMachines)
		if err != nil {
			return err
		}
		if t.Speeds != nil && opts.Speeds != nil {
			return errors.New("the list gives speeds, and so does --speeds; keep one")
		}
		if t.Speeds != nil {
			opts.Speeds = t.Speeds
		}
		opts.MachineNames, opts.Ready, opts.ReadyUnit = nil, nil, t.Unit
		for _, record := range t.Records {
			opts.MachineNames, opts.Ready = append(opts.MachineNames, record.Machine), append(opts.Ready, robsched.TimeFromRat(record.Nominal.Rat()))
		}
		if !slices.ContainsFunc(opts.Ready, func(ready robsched.Time) bool { return ready.Sign() > 0 }) {
			opts.Ready = nil
		}
		for _, speed := range opts.Speeds {
			err = cmp.Or(err, checkSpeed(speed))
		}
		_, _, fault := requestedMachines(opts)
		return cmp.Or(err, fault)
	})
	return opts, err
}

// Packing is an instance that was read in order to find the fewest machines.
type Packing struct {
	Instance *robsched.Instance
	// AnyNumber is set if the machines are not listed. The instance then has one, which stands for all.
	AnyNumber bool
	// Deadline is the capacity in a file of BPPLIB, and otherwise nil.
	Deadline *robsched.Time
}

// ReadPacking is like [ReadInstance], but needs no machines and ignores a count of
// them in the file. It also reads the bin packing and cutting stock files of BPPLIB.
func ReadPacking(r io.Reader, opts Options) (p Packing, err error) {
	opts.packing = true
	err = holdNotices(opts, func(opts Options) (err error) {
		p, err = readInstance(r, opts)
		return err
	})
	return p, err
}

// countsMachines reports whether the file is read for a search for the fewest machines, or for its result.
func (o Options) countsMachines() bool { return o.packing || o.SolvedAs.isCount() }
