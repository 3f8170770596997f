package wat

import (
	"fmt"
	"regexp"
	"strings"
)

// node is an atom, or a parenthesised list whose first word is its text.
type node struct {
	line int
	text string
	list bool
	args []node
}

func (n node) errorf(format string, a ...any) error {
	return fmt.Errorf("line %d: %w", n.line, fmt.Errorf(format, a...))
}

// is reports whether n is the list (keyword ...).
func (n node) is(keyword string) bool { return n.list && n.text == keyword }

// cutName splits a leading $name, if there is one, from args.
func cutName(args []node) (name string, rest []node) {
	if len(args) > 0 && !args[0].list && strings.HasPrefix(args[0].text, "$") {
		return args[0].text, args[1:]
	}
	return "", args
}

// tokens matches a comment, a bracket, a string, a word or the end of a line.
var tokens = regexp.MustCompile(`;;.*|[()\n]|"[^"\n]*"|[^\s()]+`)

// parse reads source into its top-level nodes.
func parse(source string) ([]node, error) {
	open := []node{{line: 1}} // the lists not yet closed, above a root
	line := 1
	for _, token := range tokens.FindAllString(source, -1) {
		switch here, top := (node{line: line}), &open[len(open)-1]; {
		case token == "\n":
			line++
		case strings.HasPrefix(token, ";;"):
		case token == "(":
			here.list = true
			open = append(open, here)
		case token == ")":
			if len(open) == 1 {
				return nil, here.errorf("this ) closes nothing: remove it")
			}
			open = open[:len(open)-1]
			parent := &open[len(open)-1]
			parent.args = append(parent.args, *top)
		case top.list && top.text == "" && len(top.args) == 0:
			top.text = token
		default:
			here.text = token
			top.args = append(top.args, here)
		}
	}
	if len(open) > 1 {
		return nil, open[len(open)-1].errorf("this ( is never closed: add a )")
	}
	return open[0].args, nil
}
