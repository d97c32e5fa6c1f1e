//go:build !purego

#include "textflag.h"

// Except in findVector, n is a positive multiple of 8.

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

// TOTAL leaves the sum of the eight float64 in Y5 and Y6 in X5.
#define TOTAL \
	VADDPD Y6, Y5, Y5; \
	VEXTRACTF128 $1, Y5, X6; \
	VADDPD X6, X5, X5; \
	VUNPCKHPD X5, X5, X6; \
	VADDSD X6, X5, X5

// func dotVector(a, b *float64, n int) float64
TEXT ·dotVector(SB), NOSPLIT, $0-32
	MOVQ a+0(FP), DI
	MOVQ b+8(FP), SI
	MOVQ n+16(FP), CX
	VXORPD Y5, Y5, Y5
	VXORPD Y6, Y6, Y6
loop:
	VMOVUPD (DI), Y1
	VMOVUPD 32(DI), Y2
	VFMADD231PD (SI), Y1, Y5
	VFMADD231PD 32(SI), Y2, Y6
	ADDQ $64, SI
	ADDQ $64, DI
	SUBQ $8, CX
	JG loop
	TOTAL
	VMOVSD X5, ret+24(FP)
	VZEROUPPER
	RET

// func eliminateVector(matrix, x *float64, n int, pairs *Pair, count int)
TEXT ·eliminateVector(SB), NOSPLIT, $0-40
	MOVQ matrix+0(FP), DI
	MOVQ pairs+24(FP), DX
	MOVQ count+32(FP), BX
vector:
	MOVQ x+8(FP), SI
	MOVQ n+16(FP), CX
	VBROADCASTSD (DX), Y0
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
	VFNMADD231PD Y3, Y0, Y1
	VFNMADD231PD Y4, Y0, Y2
	VMOVUPD Y1, (DI)
	VMOVUPD Y2, 32(DI)
	ADDQ $64, SI
	ADDQ $64, DI
	SUBQ $8, CX
	JG loop
	TOTAL
	VMOVSD X5, 8(DX)
	ADDQ $16, DX
	DECQ BX
	JG vector
	VZEROUPPER
	RET

// func gatherVector(sums *Pair, count int, indices *uint16, width int, table *Pair)
TEXT ·gatherVector(SB), NOSPLIT, $0-40
	MOVQ sums+0(FP), DI
	MOVQ count+8(FP), BX
	MOVQ indices+16(FP), SI
	MOVQ table+32(FP), DX
run:
	MOVQ width+24(FP), CX
	VXORPD X0, X0, X0
	VXORPD X1, X1, X1
	PCALIGN $32
loop:
	MOVL (SI), AX
	RORXL $12, AX, R8
	SHLL $4, AX
	ANDL $0x7ff0, AX // the index modulo TableSize, in bytes
	ANDL $0x7ff0, R8
	VADDPD (DX)(AX*1), X0, X0
	VADDPD (DX)(R8*1), X1, X1
	ADDQ $4, SI
	SUBQ $2, CX
	JG loop
	VADDPD X1, X0, X0
	VMOVUPD X0, (DI)
	ADDQ $16, DI
	DECQ BX
	JG run
	RET

// func findVector(cells *int32, n int, value int32) int
TEXT ·findVector(SB), NOSPLIT, $0-32
	MOVQ cells+0(FP), SI
	MOVQ n+8(FP), CX
	MOVL value+16(FP), AX
	VMOVD AX, X0
	VPBROADCASTD X0, Y0
	XORL BX, BX
loop:
	VPCMPEQD (SI)(BX*4), Y0, Y1
	VMOVMSKPS Y1, AX
	TESTL AX, AX
	JNZ found
	ADDQ $8, BX
	CMPQ BX, CX
	JL loop
	JMP done
found:
	BSFL AX, AX
	ADDQ AX, BX
done:
	MOVQ BX, ret+24(FP)
	VZEROUPPER
	RET

// func andNotVector(dst, src *uint64, n int)
TEXT ·andNotVector(SB), NOSPLIT, $0-24
	MOVQ dst+0(FP), DI
	MOVQ src+8(FP), SI
	MOVQ n+16(FP), CX
loop:
	VMOVDQU (SI), Y1
	VMOVDQU 32(SI), Y2
	VPANDN (DI), Y1, Y1
	VPANDN 32(DI), Y2, Y2
	VMOVDQU Y1, (DI)
	VMOVDQU Y2, 32(DI)
	ADDQ $64, SI
	ADDQ $64, DI
	SUBQ $8, CX
	JG loop
	VZEROUPPER
	RET
