package wat

import (
	"fmt"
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

// quoted returns the contents of a string atom.
func (n node) quoted() (string, bool) {
	if n.list || !strings.HasPrefix(n.text, `"`) {
		return "", false
	}
	return n.text[1 : len(n.text)-1], true
}

// cutName splits a leading $name, if there is one, from args.
func cutName(args []node) (name string, rest []node) {
	if len(args) > 0 && !args[0].list && strings.HasPrefix(args[0].text, "$") {
		return args[0].text, args[1:]
	}
	return "", args
}

// parse reads source into its top-level nodes.
func parse(source string) ([]node, error) {
	open := []node{{line: 1}} // the lists not yet closed, above a root
	line := 1
	for rest := source; rest != ""; {
		here := node{line: line}
		token := nextToken(rest)
		if token == "" {
			return nil, here.errorf("a string starts here and never ends: close it")
		}
		rest = rest[len(token):]
		line += strings.Count(token, "\n")

		top := &open[len(open)-1]
		switch {
		case strings.TrimSpace(token) == "", strings.HasPrefix(token, ";;"):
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

// nextToken returns the space, bracket, comment, string or word that s starts
// with, or "" if it is a string that does not end.
func nextToken(s string) string {
	const delimiters = " \t\r\n()"
	switch {
	case strings.HasPrefix(s, ";;"):
		comment, _, _ := strings.Cut(s, "\n")
		return comment
	case s[0] == '"':
		if end := strings.IndexByte(s[1:], '"'); end >= 0 {
			return s[:end+2]
		}
		return ""
	case strings.IndexByte(delimiters, s[0]) >= 0:
		return s[:1]
	}
	if end := strings.IndexAny(s[1:], delimiters+";"); end >= 0 {
		return s[:end+1]
	}
	return s
}
