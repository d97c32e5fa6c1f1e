//go:build !purego

#include "textflag.h"

// func softRelaxVector(dst, src, parts *float32, n int, gain, width float32)
TEXT ·softRelaxVector(SB), NOSPLIT, $0-40
	MOVQ dst+0(FP), DI
	MOVQ src+8(FP), SI
	MOVQ parts+16(FP), BX
	MOVQ n+24(FP), CX
	VBROADCASTSS gain+32(FP), Y15
	VBROADCASTSS width+36(FP), Y14
	MOVL $0x3f000000, DX // 1/2
	VMOVD DX, X11
	VBROADCASTSS X11, Y11
	VADDPS Y11, Y11, Y10
	VXORPS Y9, Y9, Y9
	VDIVPS Y14, Y11, Y12
	XORL DX, DX
	PCALIGN $32
loop:
	VADDPS (SI)(DX*4), Y15, Y0
	VMOVUPS (DI)(DX*4), Y1
	VSUBPS Y1, Y0, Y2
	VMULPS Y12, Y2, Y2
	VADDPS Y11, Y2, Y2
	VMAXPS Y9, Y2, Y2
	VMINPS Y10, Y2, Y2
	VMOVUPS Y2, (BX)(DX*4)
	VSUBPS Y2, Y10, Y3
	VMINPS Y3, Y2, Y2
	VMULPS Y2, Y2, Y2
	VMULPS Y14, Y2, Y2
	VMAXPS Y1, Y0, Y0
	VADDPS Y2, Y0, Y0
	VMOVUPS Y0, (DI)(DX*4)
	ADDQ $8, DX
	CMPQ DX, CX
	JL loop
	VZEROUPPER
	RET

// func flowBackVector(dst, src, parts *float32, n int, lanes *[Lanes]float32)
TEXT ·flowBackVector(SB), NOSPLIT, $0-40
	MOVQ dst+0(FP), DI
	MOVQ src+8(FP), SI
	MOVQ parts+16(FP), BX
	MOVQ n+24(FP), DX
	MOVQ lanes+32(FP), R9
	VXORPS Y5, Y5, Y5
	SUBQ $8, DX
	PCALIGN $32
loop:
	VMOVUPS (DI)(DX*4), Y0
	VMULPS (BX)(DX*4), Y0, Y1
	VSUBPS Y1, Y0, Y0
	VMOVUPS Y0, (DI)(DX*4)
	VADDPS Y1, Y5, Y5
	VADDPS (SI)(DX*4), Y1, Y1
	VMOVUPS Y1, (SI)(DX*4)
	SUBQ $8, DX
	JGE loop
	VMOVUPS Y5, (R9)
	VZEROUPPER
	RET
