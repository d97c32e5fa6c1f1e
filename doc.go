// Package robsched describes makespan scheduling under budgeted uncertainty.
//
// Each job has a nominal time and a deviation, and any gamma jobs may overrun
// by their deviation. The cost of a machine is therefore the nominal time of
// its jobs plus their gamma largest deviations, and the makespan of a schedule
// is the largest cost.
//
// Describe a problem in a [Spec] and validate it with [New], or read one with
// package format. Then hand the [Instance] to an [Algorithm]: milp.Solve finds
// the optimum, and packages approx and eptas hold the approximation algorithms
// of Bougeret, Jansen, Poss and Rohwedder. Package verify checks a [Result].
//
// All times are exact. An instance holds whole-number loads and one rational
// rate for each machine; a [Time] is a load multiplied by a rate.
package robsched
