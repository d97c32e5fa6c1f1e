//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

var vectorised = cpu.X86.HasAVX2 && cpu.X86.HasFMA

//go:noescape
func relaxVector(dst, src *int32, n int, gain int32, taken *byte) int32

//go:noescape
func maxSumVector(a, b *int32, n int) int32

//go:noescape
func addScaledVector(y, x *float64, n int, scale float64)

//go:noescape
func dotAddScaledVector(y, x *float64, n int, scale float64) float64
