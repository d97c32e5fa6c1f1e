// Package verify checks results without trusting the solver that made them.
//
// A schedule is checked by evaluating it. A lower bound is checked through a
// [Certificate]: a tree of case splits with a counting argument at each leaf.
// The checker uses integers only, needs no LP solver, and shares no code with
// the search. docs/certificates.md defines the format and proves each rule sound.
//
// To trust a bound, read the files whose names start with checker, in this order:
//
//  1. checker.go walks the tree of cases, from [Certificate.Check].
//  2. checker_case.go turns times into whole loads, and defines a case.
//  3. checker_rules.go has the splits and the rule overload, and checker_shares.go the rule shares.
//  4. checker_weights.go has the rules that weigh the jobs.
//  5. checker_knapsack.go finds the heaviest set that a machine can hold.
//  6. checker_ranges.go bounds that weight without a knapsack.
//  7. checker_partition.go shows that nominal loads cannot be divided.
//  8. checker_count.go turns a bound for fewer machines into one on their number.
//  9. checker_packed.go first takes machines out whose best set is plain.
//
// No bound rests on the other files. Those that start with certificate read and
// write the file, fingerprint.go catches a mix-up of files, and those that start
// with claims compare a result's other fields with the instance.
package verify
