package site

import (
	"archive/zip"
	"bytes"
	"context"
	"encoding/json"
	"os"
	"path/filepath"
	"time"
)

// Zip returns the site as a zip archive whose files are dated modified.
//
// The date must advance from release to release. A web server derives its
// validators from it, and would otherwise call a new page unchanged.
func (s *Site) Zip(modified time.Time) ([]byte, error) {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for _, name := range s.files.names() {
		header := &zip.FileHeader{Name: name, Method: zip.Deflate, Modified: modified.UTC()}
		header.SetMode(0o644)
		file, err := archive.CreateHeader(header)
		if err != nil {
			return nil, err
		}
		if _, err := file.Write(s.files[name]); err != nil {
			return nil, err
		}
	}
	err := archive.Close()
	return out.Bytes(), err
}

// BuildBinary compiles the checkout at root to a shadowlab for goos and goarch
// that carries this site's compiled program and the notices, and so needs no Go toolchain.
// An overlay adds those to the embedded sources; the checkout is not touched.
func (s *Site) BuildBinary(ctx context.Context, root, goos, goarch, out string) error {
	root, err := filepath.Abs(root)
	if err != nil {
		return err
	}
	if out, err = filepath.Abs(out); err != nil {
		return err
	}
	notices, err := gatherNotices(ctx, root, browserTarget, commandTarget(goos, goarch))
	if err != nil {
		return err
	}
	added := fileSet{
		prebuiltFile: s.program.wasmGzip, loaderFile: s.program.loader,
		prebuiltSiteNotices: s.program.notices, prebuiltNotices: notices,
	}
	dir, err := unpack(added)
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)

	overlay := struct{ Replace map[string]string }{map[string]string{}}
	for name := range added {
		overlay.Replace[filepath.Join(root, name)] = filepath.Join(dir, name)
	}
	text, err := json.Marshal(overlay)
	if err != nil {
		return err
	}
	overlayFile := filepath.Join(dir, "overlay.json")
	if err := os.WriteFile(overlayFile, text, 0o644); err != nil {
		return err
	}
	_, err = runGo(ctx, root, []string{"GOOS=" + goos, "GOARCH=" + goarch, "CGO_ENABLED=0"},
		"build", "-overlay", overlayFile, "-trimpath", "-buildvcs=false", "-ldflags=-s -w", "-o", out, ".")
	return err
}
