//go:build unix

#include "textflag.h"

// func enter(code *byte, memory *float64, times int)
TEXT ·enter(SB), NOSPLIT, $16-24
	MOVQ code+0(FP), DX
	MOVQ memory+8(FP), DI
	MOVQ times+16(FP), SI
	CALL DX
	VZEROUPPER
	RET
