package gen

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
)

const maxDIMACSBytes = 64 << 20

// ReadDIMACS reads a formula in the DIMACS CNF format, plain or packed with gzip,
// of up to 64 MiB and within the limits of [Config] once built.
// A line that starts with % ends the formula, as in the files of SATLIB. The
// error names the line at fault.
func ReadDIMACS(r io.Reader) (Formula, error) {
	data, err := readUnpacked(r)
	if err != nil {
		return Formula{}, err
	}
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(strings.TrimPrefix(string(data), "\ufeff"))
	var p dimacsParser
	number := 0
	for line := range strings.Lines(text) {
		number++
		if line = strings.TrimSpace(line); line == "" || line[0] == 'c' {
			continue
		}
		if line[0] == '%' {
			break
		}
		if err := p.read(line); err != nil {
			return Formula{}, fmt.Errorf("line %d: %w", number, err)
		}
	}
	switch {
	case p.Variables == 0:
		return Formula{}, errors.New(`there is no header "p cnf VARIABLES CLAUSES"`)
	case len(p.open) > 0:
		return Formula{}, fmt.Errorf("line %d: clause %d does not end in 0; is the file cut off?", number, len(p.Clauses)+1)
	case len(p.Clauses) < p.promised:
		return Formula{}, fmt.Errorf("line %d: the formula ends after %d of %d clauses", number, len(p.Clauses), p.promised)
	}
	return p.Formula, nil
}

func readUnpacked(r io.Reader) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxDIMACSBytes+1))
	if err == nil && len(data) <= maxDIMACSBytes && bytes.HasPrefix(data, []byte("\x1f\x8b")) {
		if r, err = gzip.NewReader(bytes.NewReader(data)); err == nil {
			data, err = io.ReadAll(io.LimitReader(r, maxDIMACSBytes+1))
		}
		if err != nil {
			return nil, fmt.Errorf("the gzip file is damaged or cut off: %w", err)
		}
	}
	if len(data) > maxDIMACSBytes {
		return nil, errors.New("the file passes the limit of 64 MiB")
	}
	return data, err
}

type dimacsParser struct {
	Formula
	promised int   // clauses, by the header
	open     []int // a clause may span lines
}

func (p *dimacsParser) read(line string) error {
	if p.Variables == 0 {
		return p.header(line)
	}
	for field := range strings.FieldsSeq(line) {
		literal, err := strconv.Atoi(field)
		switch {
		case err != nil:
			return fmt.Errorf("%.20q is not a literal", field)
		case len(p.Clauses) == p.promised:
			return fmt.Errorf("there are more clauses than the %d in the header", p.promised)
		case literal != 0:
			if err := p.checkLiteral(literal); err != nil {
				return err
			}
			p.open = append(p.open, literal)
		default:
			p.Clauses, p.open = append(p.Clauses, p.open), nil
		}
	}
	return nil
}

func (p *dimacsParser) header(line string) error {
	if fields := strings.Fields(line); len(fields) == 4 && fields[0] == "p" && fields[1] == "cnf" {
		variables, errVariables := strconv.Atoi(fields[2])
		clauses, errClauses := strconv.Atoi(fields[3])
		if errVariables == nil && errClauses == nil && clauses >= 0 {
			p.Variables, p.promised = variables, clauses
			return checkFormulaSize(variables, clauses)
		}
	}
	return fmt.Errorf(`expected the header "p cnf VARIABLES CLAUSES", not %.40q`, line)
}
