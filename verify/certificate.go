package verify

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
)

// Certificate proves that no schedule has a makespan below Bound. Its fields
// are those of the file; docs/certificates.md explains them.
type Certificate struct {
	Version     int    `json:"version"`
	Jobs        int    `json:"jobs"`
	Machines    int    `json:"machines"`
	Gamma       int    `json:"gamma"`
	Fingerprint int64  `json:"fingerprint"`
	Bound       string `json:"bound"`
	// Units holds the time that a load of 1 stands for: one for all machines, or one each.
	Units []string `json:"units"`
	// Steps is the tree of cases in preorder.
	Steps []Step `json:"steps,omitempty"`
}

// Step applies one rule to the current case. Jobs and machines count from 0.
type Step struct {
	// Rule is "job" or "pivot" (a split in two), "exclude" (a deduction), or
	// "overload", "shares" or "weights" (the end of a case).
	Rule     string      `json:"rule"`
	Job      int         `json:"job,omitempty"`
	Machines []int       `json:"machines,omitempty"`
	Count    int         `json:"count,omitempty"`
	Weights  []int64     `json:"weights,omitempty"`
	Prices   []int64     `json:"prices,omitempty"`
	Exclude  []Exclusion `json:"exclude,omitempty"`
}

// Exclusion claims that none of the jobs runs on any of the machines.
type Exclusion struct {
	Machines []int `json:"machines"`
	Jobs     []int `json:"jobs"`
}

const (
	version  = 1
	maxBytes = 256 << 20
	maxSteps = 4_000_000
	maxOpen  = 20_000 // cases waiting at one time: the depth of the tree
)

// opens says how each rule changes the number of open cases.
var opens = map[string]int{"job": 1, "pivot": 1, "exclude": 0, "overload": -1, "shares": -1, "weights": -1}

// ReadCertificate parses a certificate of at most 256 MiB, 4,000,000 steps and
// 20,000 nested cases. It does not check the proof.
func ReadCertificate(r io.Reader) (*Certificate, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxBytes+1))
	if err != nil {
		return nil, err
	}
	if len(data) > maxBytes {
		return nil, fmt.Errorf("the certificate is larger than the limit of %d MiB", maxBytes>>20)
	}
	if data = bytes.TrimSpace(bytes.TrimPrefix(data, []byte("\uFEFF"))); len(data) == 0 {
		return nil, errors.New("the certificate is empty")
	}
	var file struct {
		Certificate
		Steps stepList `json:"steps"`
	}
	decoder := strictDecoder(data)
	err = decoder.Decode(&file)
	switch {
	case file.Version > version:
		return nil, fmt.Errorf("the certificate has version %d; this robsched reads version %d", file.Version, version)
	case errors.Is(err, io.ErrUnexpectedEOF):
		return nil, errors.New("the certificate is cut off")
	case err != nil:
		return nil, fmt.Errorf("not a certificate: %w", err)
	case decoder.InputOffset() < int64(len(data)):
		return nil, errors.New("not a certificate: there is text after its end")
	case file.Version != version:
		return nil, errors.New("not a certificate: it states no version")
	}
	file.Certificate.Steps = file.Steps
	return &file.Certificate, nil
}

func strictDecoder(data []byte) *json.Decoder {
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	return decoder
}

// stepList reads one step at a time, so that a limit is met before the memory is spent.
type stepList []Step

func (list *stepList) UnmarshalJSON(data []byte) error {
	decoder := strictDecoder(data)
	if token, err := decoder.Token(); err != nil || token != json.Delim('[') {
		return errors.New("steps must be a list")
	}
	for open := 1; decoder.More(); {
		var step Step
		if err := decoder.Decode(&step); err != nil {
			return fmt.Errorf("step %d: %w", len(*list)+1, err)
		}
		change, known := opens[step.Rule]
		if open += change; !known {
			return fmt.Errorf("step %d: unknown rule %.20q", len(*list)+1, step.Rule)
		}
		if *list = append(*list, step); open > maxOpen || len(*list) > maxSteps {
			return fmt.Errorf("step %d passes the limit of %d nested cases or %d steps", len(*list), maxOpen, maxSteps)
		}
	}
	return nil
}

// Write writes the certificate as JSON, one step a line.
func (c *Certificate) Write(w io.Writer) error {
	header := *c
	header.Steps = nil
	text, err := json.Marshal(header)
	if err != nil {
		return err
	}
	out := bufio.NewWriter(w) // it keeps the first error for Flush
	_, _ = fmt.Fprintf(out, `%s,"steps":[`, text[:len(text)-1])
	for i, step := range c.Steps {
		if text, err = json.Marshal(step); err != nil {
			return err
		}
		_, _ = fmt.Fprintf(out, "%s\n%s", ","[:min(i, 1)], text)
	}
	_, _ = out.WriteString("\n]}\n")
	return out.Flush()
}
