// Package eptas holds the approximation schemes, whose ratio is set by
// Options.Epsilon. They all need HiGHS.
//
// [Solve] is the one to use in practice: it is within 1 + epsilon of the
// optimum on identical machines and on machines of few types. [PTAS] and
// [Outline] are sections 4 and 5 of Bougeret, Jansen, Poss and Rohwedder,
// "Approximation results for makespan minimization with budgeted uncertainty",
// and [Reduction] is that paper's 2 + epsilon for uniform machines. All of them
// rest on a scheme for classical machines of few types, which [FewTypes] and
// [FitCapacities] offer by itself.
//
// Each scheme bisects on the makespan. A guess is either rejected, which
// raises the lower bound, or yields a schedule. A result has a Guarantee only
// if Makespan <= Guarantee * LowerBound holds in exact arithmetic. Its
// schedule is then one that the scheme made, or Options.Start if that is no
// worse. A run that is stopped returns the best schedule that it has, which
// may be a plain list schedule, and no guarantee.
//
// By default a scheme takes short cuts that keep its proof, and Options.AsWritten
// turns them off. Result.Statistics says which stage answered.
//
// A scheme that needs a model too large for memory returns an error that wraps
// [robsched.ErrUnsupported] and names an epsilon that fits.
// The proofs are in docs/proofs.md, and the timings in docs/benchmarks.md.
package eptas
