//go:build !purego

#include "textflag.h"

// In every function n is a positive multiple of 8.

// LARGEST leaves the largest of the eight int32 in Y1 in AX.
#define LARGEST \
	VEXTRACTI128 $1, Y1, X2; \
	VPMAXSD X2, X1, X1; \
	VPSHUFD $0x4e, X1, X2; \
	VPMAXSD X2, X1, X1; \
	VPSHUFD $0xb1, X1, X2; \
	VPMAXSD X2, X1, X1; \
	VMOVD X1, AX

// func relaxVector(dst, src *int32, n int, gain int32, taken *byte) int32
TEXT ·relaxVector(SB), NOSPLIT, $0-44
	MOVQ dst+0(FP), DI
	MOVQ src+8(FP), SI
	MOVQ n+16(FP), CX
	MOVL gain+24(FP), AX
	MOVQ taken+32(FP), DX
	VMOVD AX, X0
	VPBROADCASTD X0, Y0
	VPADDD (SI), Y0, Y1
	PCALIGN $32
loop:
	VPADDD (SI), Y0, Y2
	VMOVDQU (DI), Y3
	VPCMPGTD Y3, Y2, Y4
	VPMAXSD Y2, Y3, Y3
	VPMAXSD Y2, Y1, Y1
	VMOVDQU Y3, (DI)
	VMOVMSKPS Y4, AX
	MOVB AX, (DX)
	ADDQ $32, SI
	ADDQ $32, DI
	INCQ DX
	SUBQ $8, CX
	JG loop
	LARGEST
	MOVL AX, ret+40(FP)
	VZEROUPPER
	RET

// func maxSumVector(a, b *int32, n int) int32
TEXT ·maxSumVector(SB), NOSPLIT, $0-28
	MOVQ a+0(FP), DI
	MOVQ b+8(FP), SI
	MOVQ n+16(FP), CX
	VMOVDQU (DI), Y1
	VPADDD (SI), Y1, Y1
loop:
	VMOVDQU (DI), Y2
	VPADDD (SI), Y2, Y2
	VPMAXSD Y2, Y1, Y1
	ADDQ $32, SI
	ADDQ $32, DI
	SUBQ $8, CX
	JG loop
	LARGEST
	MOVL AX, ret+24(FP)
	VZEROUPPER
	RET

// func addScaledVector(y, x *float64, n int, scale float64)
TEXT ·addScaledVector(SB), NOSPLIT, $0-32
	MOVQ y+0(FP), DI
	MOVQ x+8(FP), SI
	MOVQ n+16(FP), CX
	VBROADCASTSD scale+24(FP), Y0
loop:
	VMOVUPD (DI), Y1
	VMOVUPD 32(DI), Y2
	VFMADD231PD (SI), Y0, Y1
	VFMADD231PD 32(SI), Y0, Y2
	VMOVUPD Y1, (DI)
	VMOVUPD Y2, 32(DI)
	ADDQ $64, SI
	ADDQ $64, DI
	SUBQ $8, CX
	JG loop
	VZEROUPPER
	RET

// func dotAddScaledVector(y, x *float64, n int, scale float64) float64
TEXT ·dotAddScaledVector(SB), NOSPLIT, $0-40
	MOVQ y+0(FP), DI
	MOVQ x+8(FP), SI
	MOVQ n+16(FP), CX
	VBROADCASTSD scale+24(FP), Y0
	VXORPD Y5, Y5, Y5
	VXORPD Y6, Y6, Y6
	PCALIGN $32
loop:
	VMOVUPD (DI), Y1
	VMOVUPD 32(DI), Y2
	VMOVUPD (SI), Y3
	VMOVUPD 32(SI), Y4
	VFMADD231PD Y3, Y1, Y5
	VFMADD231PD Y4, Y2, Y6
	VFMADD231PD Y3, Y0, Y1
	VFMADD231PD Y4, Y0, Y2
	VMOVUPD Y1, (DI)
	VMOVUPD Y2, 32(DI)
	ADDQ $64, SI
	ADDQ $64, DI
	SUBQ $8, CX
	JG loop
	VADDPD Y6, Y5, Y5
	VEXTRACTF128 $1, Y5, X6
	VADDPD X6, X5, X5
	VHADDPD X5, X5, X5
	VMOVSD X5, ret+32(FP)
	VZEROUPPER
	RET
