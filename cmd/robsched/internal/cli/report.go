package cli

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/cmd/robsched/internal/report"
)

func (a *app) reportCommand() *cobra.Command {
	var (
		f        checkFlags
		out      outputs
		heading  string
		machine  string
		deadline deadlineValue
	)
	cmd := &cobra.Command{
		Use:   "report INSTANCE RESULT (-o FILE | --machine NAME)",
		Short: "Draw a result as a picture or a page, or list one machine's jobs",
		Long: `Draw a result: one bar a machine, with its jobs' nominal times, the overruns of
its worst case, and lines for the makespan, the bound and the deadline. A page is
one self-contained file that adds the table of jobs and what is proven.

The result is verified first. Its bound is shown as a claim, unless
--certificate proves it. Gamma and the machines come from RESULT where INSTANCE
does not give them.

With --machine, it prints that machine's job names instead, one a line.`,
		Example: `  robsched report instance.json plan.json -o plan.svg
  robsched report jobs.csv plan.json --certificate proof.json -o plan.html -o plan.png
  robsched report tests.json plan.json --machine m3`,
		Args: needArgs("INSTANCE", "RESULT"),
		RunE: func(cmd *cobra.Command, args []string) error {
			listing := cmd.Flags().Changed("machine")
			if listing {
				if err := refuseBeside(cmd, "--machine", "title", "deadline"); err != nil {
					return err
				}
				if len(out.paths) == 0 {
					out.paths = []string{standardStream}
				}
				out.formats = []string{"txt"}
			}
			if len(out.paths) == 0 {
				return usagef("name the picture with -o plan.svg, -o plan.png, -o plan.pdf or -o plan.html; -o - prints SVG")
			}
			if err := out.validate(listing); err != nil {
				return err
			}
			if err := a.checkOutputs(append(f.instance.files(), args[0], args[1], f.certificate), out.paths...); err != nil {
				return err
			}
			c, err := a.check(cmd.Context(), args[0], args[1], &f)
			if err != nil {
				return err
			}
			if c.fault != nil {
				return badInput(fmt.Errorf("%s does not pass verify: %w", inputName(args[1]), c.fault))
			}
			if listing {
				list, err := c.jobList(machine, out.toStdout() && a.isTerminal(a.stdout))
				if err != nil {
					return err
				}
				return out.write(a, func(w io.Writer, _ string) error { _, err := io.WriteString(w, list); return err })
			}
			plan := c.plan(cmp.Or(heading, title(args[0])))
			plan.Notes = f.instance.notes
			given, err := deadline.in(c.in, 0, f.instance.base)
			if err != nil {
				return err
			}
			if given != nil && (plan.Deadline == nil || given.Cmp(*plan.Deadline) != 0) { // the count is for the result's own deadline
				plan.Deadline, plan.Count = given, nil
			}
			return out.write(a, func(w io.Writer, format string) error { return plan.Write(w, report.Format(format)) })
		},
	}
	f.add(cmd)
	out.add(cmd, "the report", "svg", "png", "pdf", "html")
	deadline.add(cmd)
	cmd.Flags().StringVar(&heading, "title", "", "the heading (default the name of INSTANCE)")
	cmd.Flags().StringVar(&machine, "machine", "", "print the names of the jobs on the machine `NAME`, one a line")
	a.addQuiet(cmd)
	return cmd
}

// jobList returns the names of a machine's jobs, one a line. They are exact,
// since a program will run them, unless they go to a terminal.
func (c *checked) jobList(name string, toTerminal bool) (string, error) {
	for machine, cost := range c.Evaluation.Machines {
		if c.in.MachineName(machine) != name {
			continue
		}
		var b strings.Builder
		for _, job := range cost.Jobs {
			line := c.in.JobName(job)
			if strings.ContainsAny(line, "\r\n") {
				return "", usagef("the job %q has a line break in its name, so a list would show two jobs; take it from the JSON result", line)
			}
			if toTerminal {
				line = printable(line)
			}
			b.WriteString(line + "\n")
		}
		return b.String(), nil
	}
	return "", usagef("there is no machine %q; the names run from %q to %q", name, c.in.MachineName(0), c.in.MachineName(c.in.Machines()-1))
}

// plan takes the bound from the certificate, or else from the result's word.
func (c *checked) plan(title string) report.Plan {
	p := report.Plan{Title: title, Instance: c.in, Evaluation: c.Evaluation, Findings: c.Findings, BoundBasis: report.Claimed}
	if d := c.claims.Deadline; d != nil && d.Sign() >= 0 {
		p.Deadline = d
	}
	switch {
	case c.count() != nil && p.Deadline != nil:
		p.Count, p.CountBasis, p.BoundBasis = c.count(), report.Claimed, report.NoBound
		if c.certified {
			p.CountBasis = report.Certified
		}
	case c.certified:
		p.Bound, p.BoundBasis = c.proven, report.Certified
	case c.claims.LowerBoundExact != nil:
		p.Bound = *c.claims.LowerBoundExact
	case c.claims.Status == "optimal" || c.claims.LowerBound != nil && c.claims.LowerBound.Cmp(c.Evaluation.Makespan) > 0:
		p.Bound = c.Evaluation.Makespan // a verified bound is above it by rounding only
	case c.claims.LowerBound != nil:
		p.Bound = *c.claims.LowerBound
	default:
		p.BoundBasis = report.NoBound
	}
	if p.Bound.Sign() < 0 {
		p.Bound, p.BoundBasis = robsched.Time{}, report.NoBound
	}
	return p
}
