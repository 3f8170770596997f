package typeset

import (
	"encoding/xml"
	"errors"
	"io"
	"regexp"
	"strings"
	"testing"
)

var attributes = regexp.MustCompile(` \w+="[^"]*"|</?(math|mrow|mi|mo|mn|mspace)\b[^>]*>`)

// outline keeps the text of some MathML, and the elements that arrange it.
func outline(math string) string { return attributes.ReplaceAllString(math, "") }

func TestTeX(t *testing.T) {
	for formula, want := range map[string]string{
		`\frac{\partial u}{\partial c} - 1.5`: "<mfrac>∂u∂c</mfrac>−1.5",
		`\langle u_k^2 \rangle < \varepsilon`: "⟨<msubsup>uk2</msubsup>⟩&lt;ε",
		`u' = \bar A\,\text{<b>}`:             "u′=<mover>A¯</mover><mtext>&lt;b&gt;</mtext>",
		`\frac12`:                             "<mfrac>12</mfrac>",
	} {
		if got, err := TeX(formula, false); err != nil || outline(got) != want {
			t.Errorf("%s is %s, %v", formula, outline(got), err)
		}
	}
	for formula, want := range map[string]string{`\foo`: `\foo is not`, "{x": "never closed", "x}": "closes nothing", "x^": "argument"} {
		if _, err := TeX(formula, false); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", formula, err)
		}
	}
}

func TestBlackboard(t *testing.T) {
	for line, want := range map[string]string{
		"u_t = -(u + c) u_x":         "<msub>ut</msub>=−(u+c)<msub>ux</msub>",
		"x[i]' = rho x[i-1]**2 * k1": "<msub>x′i</msub>=ρ<msubsup>xi−12</msubsup>⋅<msub>k1</msub>",
		"y' = 2e-3 e - 2e":           "y′=2×<msup>10−3</msup>e−2e",
		"y' = cos(t":                 "y′=cos(t)",
	} {
		if got := outline(Blackboard(line)); got != want {
			t.Errorf("%s is %s", line, got)
		}
	}
}

// Whatever the line, the result is well-formed and holds only MathML.
func FuzzBlackboard(f *testing.F) {
	for _, line := range []string{"x' = <script>", `\text{x}`, "a^^_[[(", `"&}{`, strings.Repeat("(", 500)} {
		f.Add(line)
	}
	f.Fuzz(func(t *testing.T, line string) {
		printable := strings.Map(func(r rune) rune { return max(' ', min(r, 0xd7ff)) }, line)
		for decoder := xml.NewDecoder(strings.NewReader(Blackboard(printable))); ; {
			token, err := decoder.Token()
			if errors.Is(err, io.EOF) {
				return
			}
			if start, ok := token.(xml.StartElement); err != nil || ok && start.Name.Local[0] != 'm' {
				t.Fatalf("%q gives %s: %v", printable, Blackboard(printable), err)
			}
		}
	})
}

func TestLetter(t *testing.T) {
	if got := Letter("theta'² + beta_1 thetas"); got != "θ'² + β_1 thetas" {
		t.Errorf("got %s", got)
	}
}
