package cli

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"example.com/shadowlab/core/study"
	"example.com/shadowlab/core/system"
)

// A system or a method must be an entry and nothing else, so no other code may
// single one out by its name. The benchmark measures particular ones.
func TestOnlyItsEntryNamesASystemOrAMethod(t *testing.T) {
	entryFile := regexp.MustCompile(`^core/system/(ks|lorenz)\.go$|^core/study/builtin\.go$|^core/internal/methods/method_\w+\.go$|^app/internal/bench/`)
	// These words are also the names of an operator and of some sections and figures.
	otherUses := map[string][]string{"app/cli/modes.go": {"harmonic"}, "app/internal/view/chaos.go": {"tangent"}, "app/internal/view/modes.go": {"response"}}
	otherUses["core/internal/diagnosis/method.go"] = []string{"harmonic", "harmonic-ls", "response"} // what advice leads to
	names := []string{"KS", "Lorenz63"}
	for _, entry := range system.Entries() {
		names = append(names, entry.Name, entry.Parameters[0].Name)
	}
	for _, m := range study.Methods() {
		names = append(names, m.Name)
	}
	checked := 0
	err := fs.WalkDir(sources, ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || path.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go") || entryFile.MatchString(name) {
			return err
		}
		checked++
		file := must(parser.ParseFile(token.NewFileSet(), name, must(fs.ReadFile(sources, name)), 0))
		ast.Inspect(file, func(node ast.Node) bool {
			word := ""
			switch node := node.(type) {
			case *ast.ImportSpec:
				return false
			case *ast.BasicLit:
				word, _ = strconv.Unquote(node.Value)
				if node.Kind != token.STRING {
					word = ""
				}
			case *ast.SelectorExpr:
				if node.Sel.IsExported() {
					word = node.Sel.Name
				}
			}
			if slices.Contains(names, word) && !slices.Contains(otherUses[name], word) {
				t.Errorf("%s names %s", name, word)
			}
			return true
		})
		return nil
	})
	if err != nil || checked < 100 {
		t.Errorf("checked %d files, error %v", checked, err)
	}
}
