// Package reuse lets a solver keep its memory from one problem to the next.
package reuse

import "slices"

// Grown returns a slice of length n, in the memory of s if that is large enough. It is not cleared.
func Grown[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
