//go:build !purego

package simd

import "golang.org/x/sys/cpu"

var vectorised = cpu.X86.HasAVX2 && cpu.X86.HasFMA && cpu.X86.HasBMI2

//go:noescape
func relaxVector(dst, src *int32, n int, gain int32, taken *byte) int32

//go:noescape
func maxSumVector(a, b *int32, n int) int32

//go:noescape
func addScaledVector(y, x *float64, n int, scale float64)

//go:noescape
func dotVector(a, b *float64, n int) float64

//go:noescape
func eliminateVector(matrix, x *float64, n int, pairs *Pair, count int)

//go:noescape
func gatherVector(sums *Pair, count int, indices *uint16, width int, table *Pair)

//go:noescape
func findVector(cells *int32, n int, value int32) int

//go:noescape
func takeVector(j *Jobs, o *Offer, lanes *[3][Lanes]float32)

//go:noescape
func coverVector(j *Jobs, o *Offer, cover *float32, machines float32)

//go:noescape
func softRelaxVector(dst, src, parts *float32, n int, gain, width float32)

//go:noescape
func flowBackVector(dst, src, parts *float32, n int, lanes *[Lanes]float32)

//go:noescape
func andNotVector(dst, src *uint64, n int)
