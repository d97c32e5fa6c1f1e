// Package milp solves instances exactly.
//
// [Solve] is the fast way, and [Certify] adds a proof that package verify
// checks. [Fewest] finds how many machines meet a deadline. None of them needs HiGHS.
// [Compact] hands the textbook MILP to HiGHS; it is much slower, and
// serves as an independent second opinion.
package milp
