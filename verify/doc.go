// Package verify checks results without trusting the solver that made them.
//
// A schedule is checked by evaluating it. A lower bound is checked through a
// [Certificate]: a tree of case splits with a counting argument at each leaf.
// The checker uses integers only, needs no LP solver, and shares no code with
// the search. docs/certificates.md defines the format and proves each rule sound.
//
// To read the checker, start at [Certificate.Check] in check.go. It calls the
// rules in rules.go and weights.go, on the numbers that machine.go derives.
package verify
