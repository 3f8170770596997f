package study

import (
	"embed"
	"strings"
	"sync"

	"example.com/shadowlab/core/internal/equation"
)

// gallery holds the typed systems that are built in, as NN-name.txt. Links name them, so
// their equations and scales must never change.
//
//go:embed gallery/*.txt
var gallery embed.FS

// registerGallery ignores errors, since a test reads every system.
func registerGallery() {
	files, _ := gallery.ReadDir("gallery")
	for _, file := range files {
		data, _ := gallery.ReadFile("gallery/" + file.Name())
		text, scales, _ := strings.Cut(equation.Normalize(string(data)), scalesLine)
		_, name, _ := strings.Cut(strings.TrimSuffix(file.Name(), ".txt"), "-")
		_ = register(registration{name, text, sync.OnceValue(func() *model {
			m, err := newTyped(nil, text, scales)
			if err != nil {
				panic(err)
			}
			return m
		})})
	}
}
