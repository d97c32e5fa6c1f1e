// Package milp solves instances exactly.
//
// [Solve] is the fast way, and [Certify] adds a proof that package verify
// checks. Neither needs HiGHS. [Compact] hands the textbook MILP to HiGHS; it is much slower, and
// serves as an independent second opinion.
package milp
