package site

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"html"
	"io/fs"
	"maps"
	"mime"
	"path"
	"regexp"
	"slices"
	"strings"
	"text/template"

	"example.com/shadowlab/app/internal/content"
	"example.com/shadowlab/app/internal/link"
	"example.com/shadowlab/app/internal/typeset"
	"example.com/shadowlab/app/internal/view"
	"example.com/shadowlab/app/internal/wat"
)

const (
	kernelFile        = "core/internal/algebra/kernel/simd.wat"
	faviconFile       = "icon-48.png"
	serviceWorkerFile = "sw.js"
	shellDir          = "shell/"
	shellFile         = shellDir + "shell.js"

	// offlineLimit is the size of the largest extra file that a visit keeps for offline use.
	offlineLimit = 64 << 10
)

// shellConfig is what the shell's scripts know of their build. See Config in web/shell/page.js.
type shellConfig struct {
	Version     string   `json:"version"`
	Wasm        string   `json:"wasm"`
	WasmScript  string   `json:"wasmScript"`
	Script      string   `json:"script"`
	PackedBytes int      `json:"packedBytes"`
	PlainBytes  uint32   `json:"plainBytes"`
	Kernels     [][]byte `json:"kernels"`
	Offline     []string `json:"offline"`
	Manual      []string `json:"manual"`
}

// pageData fills the template web/index.html.
type pageData struct {
	Config  shellConfig
	Library content.Library
	// Question and Equation are the opening case's, as HTML, to read while the program loads.
	Question, Equation string
	Icon               []byte
	Wasm, Manual       []byte // in the single file only
}

// assemble makes the site's files from web/, the compiled program, the lessons and the manual.
func assemble(sources fs.FS, compiled program, library *collection) (fileSet, error) {
	web, err := readWeb(sources)
	if err != nil {
		return nil, err
	}
	web[shellDir+loaderFile] = compiled.loader
	kernels, err := assembleKernels(sources)
	if err != nil {
		return nil, err
	}
	stem := "app-" + fileSet{"": compiled.wasmGzip}.hash()
	config := shellConfig{
		Wasm:        stem + ".wasm.gz",
		WasmScript:  stem + ".js",
		PackedBytes: len(compiled.wasmGzip),
		PlainBytes:  binary.LittleEndian.Uint32(compiled.wasmGzip[len(compiled.wasmGzip)-4:]), // gzip ends with it
		Kernels:     kernels,
	}

	pages, err := loadManual(sources, compiled.notices)
	if err != nil {
		return nil, err
	}
	files, manualAlone, err := pages.assemble(web)
	if err != nil {
		return nil, err
	}
	config.Manual = files.names()
	files[noticesFile] = compiled.notices
	onDemand := slices.Concat(files.names(), library.cards) // a first visit fetches none of these

	maps.Copy(files, library.media)
	for name, data := range web {
		switch {
		case name == IndexFile, name == helpFile, path.Ext(name) == ".css", strings.HasPrefix(name, shellDir):
		case name == SingleFile, name == serviceWorkerFile, files[name] != nil:
			return nil, fmt.Errorf("web/%s has the name of a file that the build makes: rename it", name)
		default:
			files[name] = data
		}
	}
	for _, name := range files.names() {
		if len(files[name]) <= offlineLimit && !slices.Contains(onDemand, name) {
			config.Offline = append(config.Offline, name)
		}
	}
	if web[shellFile], err = render(web, shellFile, pageData{}); err != nil {
		return nil, err
	}
	script := withoutComments(web[shellFile])
	config.Script, web[shellFile] = "shell-"+fileSet{"": script}.hash()+".js", script
	files[config.Script] = script

	// The version is the hash of the site as it is without one.
	page := pageData{Config: config, Library: library.Library, Icon: files[faviconFile]}
	opening, err := view.NewPlan(link.Opening(), 0)
	if err != nil {
		return nil, err
	}
	page.Question, page.Equation = html.EscapeString(opening.Question()), typeset.Blackboard(opening.System.Equation[0])
	if files[serviceWorkerFile], err = render(web, shellDir+serviceWorkerFile, page); err != nil {
		return nil, err
	}
	if files[IndexFile], err = render(web, IndexFile, page); err != nil {
		return nil, err
	}
	page.Config.Version = files.hash()
	if files[IndexFile], err = render(web, IndexFile, page); err != nil {
		return nil, err
	}
	page.Wasm, page.Manual, page.Config.Offline, page.Config.Manual = compiled.wasmGzip, manualAlone, nil, nil
	if files[SingleFile], err = render(web, IndexFile, page); err != nil {
		return nil, err
	}
	files[SingleFile] = withMedia(files[SingleFile], library.media)

	// A byte-order mark overrides whatever character set a host declares.
	for name, data := range files {
		if path.Ext(name) == ".html" || name == config.Script || name == noticesFile {
			files[name] = append([]byte("\ufeff"), bytes.TrimPrefix(data, []byte("\ufeff"))...)
		}
	}
	maps.Copy(files, fileSet{
		config.Wasm:       compiled.wasmGzip,
		config.WasmScript: fmt.Appendf(nil, "shadowlabWasm = %q;\n", base64.StdEncoding.EncodeToString(compiled.wasmGzip)),
	})
	return files, nil
}

// withMedia returns a page that holds its images itself.
func withMedia(page []byte, media fileSet) []byte {
	var pairs []string
	for name, data := range media {
		pairs = append(pairs, name, "data:"+mime.TypeByExtension(path.Ext(name))+";base64,"+base64.StdEncoding.EncodeToString(data))
	}
	return []byte(strings.NewReplacer(pairs...).Replace(string(page)))
}

// unread matches an indent, or a comment that has its lines to itself.
var unread = regexp.MustCompile(`(?m)^[ \t]*(//.*\n|/\*([^*]|\*+[^*/])*\*+/\n)?`)

// withoutComments returns a script or a style sheet without its indents and its comments, but for a licence's.
func withoutComments(script []byte) []byte {
	return unread.ReplaceAllFunc(script, func(comment []byte) []byte {
		if text := strings.ToLower(string(comment)); strings.Contains(text, "copyright") || strings.Contains(text, "license") {
			return comment
		}
		return nil
	})
}

// readWeb reads web/ without its lessons and presets. Text gets Unix line ends,
// so that a checkout on Windows builds the same site.
func readWeb(sources fs.FS) (fileSet, error) {
	tree, err := readTree(sources, []string{"web"}, func(name string) bool {
		return slices.Contains([]string{lessonsDir, presetsDir, aboutFile, languageFile}, strings.TrimPrefix(name, "web/"))
	})
	if err != nil {
		return nil, err
	}
	web := fileSet{}
	for name, data := range tree {
		if slices.Contains([]string{".html", ".css", ".js", ".svg", ".webmanifest"}, path.Ext(name)) {
			data = bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n"))
		}
		web[strings.TrimPrefix(name, "web/")] = data
	}
	return web, nil
}

// assembleKernels returns the kernel with fused multiply-adds, and without.
func assembleKernels(sources fs.FS) ([][]byte, error) {
	text, err := fs.ReadFile(sources, kernelFile)
	if err != nil {
		return nil, fmt.Errorf("reading the site's sources: %w", err)
	}
	fused, unfused, err := wat.Assemble(string(text))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", kernelFile, err)
	}
	return [][]byte{fused, unfused}, nil
}

// endsInlining matches what would end or derail a <script> or <style> element.
var endsInlining = regexp.MustCompile(`(?i)</script|</style|<!--`)

// render fills a template of web/. It uses text/template because most of what
// goes in is code; the template's functions keep each piece inside its element.
func render[Page pageData | manual](web fileSet, name string, page Page) ([]byte, error) {
	functions := template.FuncMap{
		"base64": base64.StdEncoding.EncodeToString,
		"json": func(value any) (string, error) {
			var text strings.Builder
			encoder := json.NewEncoder(&text)
			encoder.SetEscapeHTML(false) // only these could end the element
			err := encoder.Encode(value)
			return strings.NewReplacer("</", `<\/`, "<!", `\u003c!`, "\n", "").Replace(text.String()), err
		},
		"inline": func(name string) (string, error) {
			data, ok := web[name]
			if !ok {
				return "", fmt.Errorf("web/%s is missing", name)
			}
			if found := endsInlining.Find(data); found != nil {
				return "", fmt.Errorf("web/%s contains %q, which cannot be inlined in the page: spell it another way", name, found)
			}
			if path.Ext(name) == ".css" {
				data = withoutComments(data)
			}
			return string(data), nil
		},
	}
	if _, ok := web[name]; !ok {
		return nil, fmt.Errorf("web/%s is missing from the site's sources", name)
	}
	parsed, err := template.New("web/" + name).Funcs(functions).Parse(string(web[name]))
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	err = parsed.Execute(&out, page)
	return out.Bytes(), err
}
