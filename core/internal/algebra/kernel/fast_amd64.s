#include "textflag.h"

// ROW adds one element of A, broadcast, times eight of B (Y12, Y13) to a row
// of the tile.
#define ROW(element, lo, hi) \
	VBROADCASTSD element, Y14; \
	VFMADD231PD  Y12, Y14, lo; \
	VFMADD231PD  Y13, Y14, hi

// STORE adds alpha (Y15) times eight sums to C at the given offset from AX.
#define STORE(offset, lo, hi) \
	VFMADD213PD offset(AX), Y15, lo; \
	VFMADD213PD (offset+32)(AX), Y15, hi; \
	VMOVUPD     lo, offset(AX); \
	VMOVUPD     hi, (offset+32)(AX)

#define CLEAR(lo, hi) \
	VXORPD lo, lo, lo; \
	VXORPD hi, hi, hi

// mulAdd6 computes six rows of C += alpha A B, in tiles of 6 × 8.
TEXT ·mulAdd6(SB), NOSPLIT, $0-72
	MOVQ         c+0(FP), DI
	MOVQ         b+16(FP), SI
	MOVQ         width+24(FP), R8
	MOVQ         cStride+40(FP), R9
	MOVQ         aStride+48(FP), R10
	MOVQ         bStride+56(FP), R11
	VBROADCASTSD alpha+64(FP), Y15

tile:
	CLEAR(Y0, Y1)
	CLEAR(Y2, Y3)
	CLEAR(Y4, Y5)
	CLEAR(Y6, Y7)
	CLEAR(Y8, Y9)
	CLEAR(Y10, Y11)
	MOVQ a+8(FP), AX       // rows 0 to 2 of A
	LEAQ (AX)(R10*2), BX
	ADDQ R10, BX           // rows 3 to 5
	MOVQ SI, DX
	MOVQ depth+32(FP), CX

	PCALIGN $32
step:
	VMOVUPD (DX), Y12
	VMOVUPD 32(DX), Y13
	ROW((AX), Y0, Y1)
	ROW((AX)(R10*1), Y2, Y3)
	ROW((AX)(R10*2), Y4, Y5)
	ROW((BX), Y6, Y7)
	ROW((BX)(R10*1), Y8, Y9)
	ROW((BX)(R10*2), Y10, Y11)
	ADDQ    $8, AX
	ADDQ    $8, BX
	ADDQ    R11, DX
	DECQ    CX
	JNZ     step

	MOVQ DI, AX
	STORE(0, Y0, Y1)
	ADDQ R9, AX
	STORE(0, Y2, Y3)
	ADDQ R9, AX
	STORE(0, Y4, Y5)
	ADDQ R9, AX
	STORE(0, Y6, Y7)
	ADDQ R9, AX
	STORE(0, Y8, Y9)
	ADDQ R9, AX
	STORE(0, Y10, Y11)
	ADDQ $64, DI
	ADDQ $64, SI
	SUBQ $8, R8
	JNZ  tile
	VZEROUPPER
	RET

// EIGHT adds the broadcast element of A (Y14) times eight of B to two sums.
#define EIGHT(offset, lo, hi) \
	VFMADD231PD offset(DX), Y14, lo; \
	VFMADD231PD (offset+32)(DX), Y14, hi

// mulAdd1 computes one row of C += alpha A B, 32 columns at a time and then 8.
TEXT ·mulAdd1(SB), NOSPLIT, $0-56
	MOVQ         c+0(FP), AX
	MOVQ         a+8(FP), BX
	MOVQ         b+16(FP), SI
	MOVQ         width+24(FP), R8
	MOVQ         depth+32(FP), R9
	MOVQ         bStride+40(FP), R11
	VBROADCASTSD alpha+48(FP), Y15

wide:
	CMPQ R8, $32
	JLT  narrow
	CLEAR(Y0, Y1)
	CLEAR(Y2, Y3)
	CLEAR(Y4, Y5)
	CLEAR(Y6, Y7)
	MOVQ SI, DX
	XORQ CX, CX

wideStep:
	VBROADCASTSD (BX)(CX*8), Y14
	EIGHT(0, Y0, Y1)
	EIGHT(64, Y2, Y3)
	EIGHT(128, Y4, Y5)
	EIGHT(192, Y6, Y7)
	ADDQ         R11, DX
	INCQ         CX
	CMPQ         CX, R9
	JLT          wideStep
	STORE(0, Y0, Y1)
	STORE(64, Y2, Y3)
	STORE(128, Y4, Y5)
	STORE(192, Y6, Y7)
	ADDQ         $256, AX
	ADDQ         $256, SI
	SUBQ         $32, R8
	JMP          wide

narrow:
	TESTQ R8, R8
	JZ    done
	CLEAR(Y0, Y1)
	MOVQ  SI, DX
	XORQ  CX, CX

narrowStep:
	VBROADCASTSD (BX)(CX*8), Y14
	EIGHT(0, Y0, Y1)
	ADDQ         R11, DX
	INCQ         CX
	CMPQ         CX, R9
	JLT          narrowStep
	STORE(0, Y0, Y1)
	ADDQ         $64, AX
	ADDQ         $64, SI
	SUBQ         $8, R8
	JMP          narrow

done:
	VZEROUPPER
	RET

// mulVecAdd computes y += alpha A x, one dot product a row.
TEXT ·mulVecAdd(SB), NOSPLIT, $0-56
	MOVQ   y+0(FP), DI
	MOVQ   a+8(FP), SI
	MOVQ   x+16(FP), DX
	MOVQ   rows+24(FP), R8
	MOVQ   width+32(FP), R9
	MOVQ   aStride+40(FP), R10
	VMOVSD alpha+48(FP), X15

row:
	CLEAR(Y0, Y1)
	XORQ CX, CX

step:
	VMOVUPD     (DX)(CX*8), Y2
	VMOVUPD     32(DX)(CX*8), Y3
	VFMADD231PD (SI)(CX*8), Y2, Y0
	VFMADD231PD 32(SI)(CX*8), Y3, Y1
	ADDQ        $8, CX
	CMPQ        CX, R9
	JLT         step

	VADDPD       Y1, Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VADDPD       X1, X0, X0
	VUNPCKHPD    X0, X0, X1
	VADDSD       X1, X0, X0
	VFMADD213SD  (DI), X15, X0
	VMOVSD       X0, (DI)
	ADDQ         $8, DI
	ADDQ         R10, SI
	DECQ         R8
	JNZ          row
	VZEROUPPER
	RET

// ELEMENTWISE runs an operation over R8 rows of R9 columns of C (DI), A (SI)
// and B (DX), whose strides are R10 to R12: four columns at a time, then one.
#define ELEMENTWISE(four, one) \
	MOVQ R9, BX; \
	ANDQ $-4, BX; \
row: \
	XORQ CX, CX; \
	JMP  moreFours; \
fours: \
	four; \
	ADDQ $4, CX; \
moreFours: \
	CMPQ CX, BX; \
	JLT  fours; \
	JMP  moreOnes; \
ones: \
	one; \
	INCQ CX; \
moreOnes: \
	CMPQ CX, R9; \
	JLT  ones; \
	ADDQ R10, DI; \
	ADDQ R11, SI; \
	ADDQ R12, DX; \
	DECQ R8; \
	JNZ  row; \
	VZEROUPPER

#define COMBINE4 \
	VMULPD      (SI)(CX*8), Y14, Y0; \
	VFMADD231PD (DX)(CX*8), Y13, Y0; \
	VMOVUPD     Y0, (DI)(CX*8)

#define COMBINE1 \
	VMULSD      (SI)(CX*8), X14, X0; \
	VFMADD231SD (DX)(CX*8), X13, X0; \
	VMOVSD      X0, (DI)(CX*8)

#define PRODUCT4 \
	VMULPD      (SI)(CX*8), Y14, Y0; \
	VMOVUPD     (DI)(CX*8), Y1; \
	VFMADD231PD (DX)(CX*8), Y0, Y1; \
	VMOVUPD     Y1, (DI)(CX*8)

#define PRODUCT1 \
	VMULSD      (SI)(CX*8), X14, X0; \
	VMOVSD      (DI)(CX*8), X1; \
	VFMADD231SD (DX)(CX*8), X0, X1; \
	VMOVSD      X1, (DI)(CX*8)

// combine computes C = alpha A + beta B.
TEXT ·combine(SB), NOSPLIT, $0-80
	MOVQ         c+0(FP), DI
	MOVQ         a+8(FP), SI
	MOVQ         b+16(FP), DX
	MOVQ         rows+24(FP), R8
	MOVQ         cols+32(FP), R9
	MOVQ         cStride+40(FP), R10
	MOVQ         aStride+48(FP), R11
	MOVQ         bStride+56(FP), R12
	VBROADCASTSD alpha+64(FP), Y14
	VBROADCASTSD beta+72(FP), Y13
	ELEMENTWISE(COMBINE4, COMBINE1)
	RET

// productAdd computes C += alpha A ∘ B.
TEXT ·productAdd(SB), NOSPLIT, $0-72
	MOVQ         c+0(FP), DI
	MOVQ         a+8(FP), SI
	MOVQ         b+16(FP), DX
	MOVQ         rows+24(FP), R8
	MOVQ         cols+32(FP), R9
	MOVQ         cStride+40(FP), R10
	MOVQ         aStride+48(FP), R11
	MOVQ         bStride+56(FP), R12
	VBROADCASTSD alpha+64(FP), Y14
	ELEMENTWISE(PRODUCT4, PRODUCT1)
	RET
