//go:build !amd64 || purego

package simd

// The functions below exist so that kernel.go compiles; this constant keeps
// them from being called.
const vectorised = false

func relaxVector(_, _ *int32, _ int, _ int32, _ *byte) int32 { panic("no vector unit") }
func maxSumVector(_, _ *int32, _ int) int32                  { panic("no vector unit") }
func addScaledVector(_, _ *float64, _ int, _ float64)        { panic("no vector unit") }
func dotVector(_, _ *float64, _ int) float64                 { panic("no vector unit") }
func eliminateVector(_, _ *float64, _ int, _ *Pair, _ int)   { panic("no vector unit") }
func gatherVector(_ *Pair, _ int, _ *uint16, _ int, _ *Pair) { panic("no vector unit") }
func findVector(_ *int32, _ int, _ int32) int                { panic("no vector unit") }
