//go:build !amd64 || purego

package simd

// The functions below exist so that the package compiles; this constant keeps
// them from being called.
const vectorised = false

func relaxVector(_, _ *int32, _ int, _ int32, _ *byte) int32    { panic("no vector unit") }
func maxSumVector(_, _ *int32, _ int) int32                     { panic("no vector unit") }
func addScaledVector(_, _ *float64, _ int, _ float64)           { panic("no vector unit") }
func dotVector(_, _ *float64, _ int) float64                    { panic("no vector unit") }
func eliminateVector(_, _ *float64, _ int, _ *Pair, _ int)      { panic("no vector unit") }
func gatherVector(_ *Pair, _ int, _ *uint16, _ int, _ *Pair)    { panic("no vector unit") }
func findVector(_ *int32, _ int, _ int32) int                   { panic("no vector unit") }
func takeVector(_ *Jobs, _ *Offer, _ *[3][Lanes]float32)        { panic("no vector unit") }
func coverVector(_ *Jobs, _ *Offer, _ *float32, _ float32)      { panic("no vector unit") }
func softRelaxVector(_, _, _ *float32, _ int, _, _ float32)     { panic("no vector unit") }
func flowBackVector(_, _, _ *float32, _ int, _ *[Lanes]float32) { panic("no vector unit") }
func andNotVector(_, _ *uint64, _ int)                          { panic("no vector unit") }
