package cli

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/cmd/robsched/internal/report"
	"github.com/robsched/robsched/verify"
)

func (a *app) verifyCommand() *cobra.Command {
	var f checkFlags
	cmd := &cobra.Command{
		Use:   "verify INSTANCE RESULT",
		Short: "Check a result's schedule and, with a certificate, its lower bound",
		Long: `Re-evaluate the schedule in RESULT, and check every other claim in it.

RESULT needs only "assignment", so it may come from another solver. Each claim
is confirmed, false or unchecked. A lower bound, and so optimality, stays
unchecked without --certificate. For a result of fewest, the certificate shows
that fewer machines cannot meet its deadline. Checking uses integers only,
and no HiGHS.

The exit code is 1 if a claim is false, or if the certificate is wrong or proves
less than RESULT claims.`,
		Example: `  robsched verify instance.json plan.json
  robsched verify instance.json plan.json --certificate proof.json`,
		Args: needArgs("INSTANCE", "RESULT"),
		RunE: func(cmd *cobra.Command, args []string) error {
			c, err := a.check(cmd.Context(), args[0], args[1], &f)
			if err != nil {
				return err
			}
			if !a.quiet {
				err = a.writeOutput(standardStream, func(w io.Writer) error { return c.writeFindings(w, a.style(a.stdout)) })
			}
			if c.fault != nil {
				return &exitError{exitFalse, c.fault}
			}
			return err
		},
	}
	f.add(cmd)
	cmd.Flags().BoolVarP(&a.quiet, "quiet", "q", false, "print only errors; the exit code tells the outcome")
	return cmd
}

// writeFindings lists the claims. Only if none is false does it go on to say what is proven.
func (c *checked) writeFindings(w io.Writer, st style) error {
	findings := slices.Clone(c.Findings)
	const record = "only the run itself could tell"
	if c.claims.Algorithm != "" {
		findings = append(findings, verify.Finding{Claim: "algorithm", Outcome: verify.Unchecked, Detail: record})
	}
	if c.claims.Seconds != nil {
		findings = append(findings, verify.Finding{Claim: "seconds", Outcome: verify.Unchecked, Detail: record})
	}
	paint := map[verify.Outcome]func(string) string{verify.Confirmed: st.good, verify.Unchecked: st.caution, verify.False: st.bad}

	var b strings.Builder
	u, width := report.UnitsOf(c.in), len("lower_bound_exact")
	for _, f := range findings {
		width = max(width, len(f.Claim))
	}
	b.WriteString(report.Subtitle(c.in) + "\n")
	if c.inherited != "" {
		b.WriteString(printable(c.inherited) + "\n")
	}
	b.WriteString("\n")
	for _, f := range findings {
		fmt.Fprintf(&b, "%s  %-*s  %s\n", paint[f.Outcome](fmt.Sprintf("%-9s", f.Outcome)), width, f.Claim, printable(f.Detail))
	}
	switch {
	case c.fault != nil:
	case c.count() != nil && c.certified:
		fmt.Fprintf(&b, "\n%s\n", st.bold(provenCount(u, *c.count(), *c.claims.Deadline)))
	case c.count() != nil:
		fmt.Fprintf(&b, "\n%s\nwhether fewer would do is unchecked: that takes --certificate FILE, which fewest writes\n",
			st.bold("valid schedule: "+report.Count(c.count().Needed, "machine")+" for the deadline "+u.Time(*c.claims.Deadline)))
	case c.certified:
		fmt.Fprintf(&b, "\n%s\n", st.bold(u.Proven(c.proven, c.Evaluation.Makespan)))
	default:
		fmt.Fprintf(&b, "\n%s\nthe bound is unchecked: that takes --certificate FILE, which solve writes\n",
			st.bold("valid schedule with makespan "+u.Time(c.Evaluation.Makespan)))
	}
	_, err := io.WriteString(w, b.String())
	return err
}

func provenCount(u report.Units, c robsched.Count, deadline robsched.Time) string {
	text := fmt.Sprintf("the fewest machines for the deadline %s lie in [%d, %d]", u.Time(deadline), c.LowerBound, c.Needed)
	if c.Proven() {
		text = fmt.Sprintf("optimal: %s for the deadline %s", report.Count(c.Needed, "machine"), u.Time(deadline))
	}
	if c.LowerBound > 1 {
		text += fmt.Sprintf("; %d cannot meet it", c.LowerBound-1)
	}
	return text
}
