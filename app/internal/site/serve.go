package site

import (
	"bytes"
	"net/http"
	"path"
	"strings"
	"time"
)

// contentTypes overrides the system's table, which is often wrong or silent about these.
var contentTypes = map[string]string{
	".gz":          "application/gzip",
	".js":          "text/javascript; charset=utf-8",
	".webmanifest": "application/manifest+json",
}

// ServeHTTP serves the site's files and nothing else. It never reads the disk.
func (s *Site) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if r.Method != http.MethodGet && r.Method != http.MethodHead {
		w.Header().Set("Allow", "GET, HEAD")
		http.Error(w, "This server only hands out files: use GET.", http.StatusMethodNotAllowed)
		return
	}
	name := strings.TrimPrefix(r.URL.Path, "/")
	if name == "" {
		name = IndexFile
	}
	data, ok := s.files[name]
	if !ok {
		http.Error(w, "The site has no such file. The playground is at /.", http.StatusNotFound)
		return
	}

	if contentType, ok := contentTypes[path.Ext(name)]; ok {
		w.Header().Set("Content-Type", contentType)
	}
	w.Header().Set("Cache-Control", "no-cache")
	w.Header().Set("ETag", `"`+fileSet{name: data}.hash()+`"`)
	http.ServeContent(w, r, name, time.Time{}, bytes.NewReader(data))
}
