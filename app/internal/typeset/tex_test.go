package typeset

import (
	"strings"
	"testing"
)

func TestAlignedLines(t *testing.T) {
	cells := strings.NewReplacer("<mtable>", "", "</mtable>", "", "<mtr>", "", "</mtr>", ";", "<mtd>", "", "</mtd>", "|")
	for formula, want := range map[string]string{
		`\begin{aligned} x' &= y \\ y' &= -x \end{aligned}`:       "x′|=y|;y′|=−x|;",
		`\begin{aligned} a &= b \\ &= c \& d \\ \end{aligned}`:    "a|=b|;|=c&amp;d|;",
		`f = \begin{cases} 1 & x > 0 \\ 0 \end{cases} + 2`:        "f={1|x&gt;0|;0|;+2",
		`\begin{pmatrix}\begin{matrix}a\end{matrix}\end{pmatrix}`: "(a|;|;)",
	} {
		if got, err := TeX(formula, true); err != nil || cells.Replace(outline(got)) != want {
			t.Errorf("%s is %s, %v", formula, cells.Replace(outline(got)), err)
		}
	}
	for formula, want := range map[string]string{
		`\begin{aligned} x`: `has no \end{aligned}`, `\begin{aligned} x \end{cases}`: `has no \end{aligned}`,
		`\begin{tikzpicture}`: "cannot be typeset", `\begin`: "braces", `\begin{aligned} } \end{aligned}`: "argument",
	} {
		if _, err := TeX(formula, true); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", formula, err)
		}
	}
}
