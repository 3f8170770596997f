package site

import (
	"net/http"
	"net/http/httptest"
	"testing"
)

func TestServesOnlyTheSite(t *testing.T) {
	built := siteOf(map[string]string{IndexFile: "page"})
	request := func(method, target, etag string) *httptest.ResponseRecorder {
		r, w := httptest.NewRequest(method, target, nil), httptest.NewRecorder()
		r.Header.Set("If-None-Match", etag)
		built.ServeHTTP(w, r)
		return w
	}
	first := request(http.MethodGet, "/", "")
	if first.Body.String() != "page" {
		t.Errorf("/ is %q, want the page", first.Body)
	}
	etag := first.Header().Get("ETag")
	for _, c := range []struct {
		method, target, etag string
		want                 int
	}{
		{http.MethodGet, "/index.html?from=course", "", http.StatusOK},
		{http.MethodGet, "/", etag, http.StatusNotModified},
		{http.MethodGet, "/serve.go", "", http.StatusNotFound},
		{http.MethodGet, "/../site/serve.go", "", http.StatusNotFound},
		{http.MethodPost, "/", "", http.StatusMethodNotAllowed},
	} {
		if got := request(c.method, c.target, c.etag).Code; got != c.want {
			t.Errorf("%s %s: status %d, want %d", c.method, c.target, got, c.want)
		}
	}

	built.files[IndexFile] = []byte("edit")
	if got := request(http.MethodGet, "/", etag).Body.String(); got != "edit" {
		t.Errorf("after a change / is %q, want the new page", got)
	}
}
