// Package approx holds the algorithms of constant ratio, and a heuristic.
//
// [Reduce] is Theorem 1 of Bougeret, Jansen, Poss and Rohwedder, "Approximation
// results for makespan minimization with budgeted uncertainty". It turns any
// c-approximation for classical unrelated machines, yours included, into a
// (c+1)-approximation for the robust problem. [LenstraShmoysTardos] is such an
// algorithm with c = 2, and [LST] is the two together, with ratio 3. Those two
// need HiGHS.
//
// [Heuristic] has no guarantee and needs no HiGHS, but its schedules are
// usually the better ones. Package eptas has the schemes of ratio 1 + epsilon,
// and docs/proofs.md has the proofs. The timings are in docs/benchmarks.md.
package approx
