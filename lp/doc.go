// Package lp solves sparse linear and mixed-integer programs with HiGHS.
//
// Build a [Model] row by row or column by column, and hand it to [Solve]. For
// column generation and branching, keep a [Solver]: it notices what was added
// to the model or changed in it, and starts from its last basis.
//
// HiGHS is loaded at run time, so no C compiler is needed. [Setup] installs it
// and [Load] says where it is looked for. Each solve uses one core and prints
// nothing; any number of solves may run at once.
//
// Every answer is in floating point, and HiGHS is sometimes wrong even about
// optimality and infeasibility. Check what matters in exact arithmetic.
package lp
