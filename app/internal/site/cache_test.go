//go:build !js

package site

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// cacheUser counts how often the cache has to create an entry.
type cacheUser struct {
	t       *testing.T
	created int
	log     strings.Builder
}

func (u *cacheUser) get(key string) {
	u.t.Helper()
	var want bytes.Buffer
	writer := gzip.NewWriter(&want)
	_, err := writer.Write([]byte(key))
	must(u.t, errors.Join(err, writer.Close()))
	got, err := cached(u.t.Context(), key, &u.log, func() ([]byte, error) {
		u.created++
		return want.Bytes(), nil
	})
	must(u.t, err)
	if !bytes.Equal(got, want.Bytes()) {
		u.t.Errorf("%s: got %q, want %q", key, got, want.Bytes())
	}
}

func TestCacheReplacesDamagedEntry(t *testing.T) {
	t.Setenv(CacheVariable, t.TempDir())
	dir, err := cacheDir()
	must(t, err)
	user := cacheUser{t: t}
	user.get("a")
	user.get("a")
	must(t, os.Truncate(filepath.Join(dir, "a"+cacheSuffix), 15))
	user.get("a")
	user.get("a")
	if user.created != 2 {
		t.Errorf("created the entry %d times, want once and once more after the damage", user.created)
	}
}

func TestCacheKeepsRecentlyUsedEntries(t *testing.T) {
	t.Setenv(CacheVariable, t.TempDir())
	dir, err := cacheDir()
	must(t, err)
	entry := func(i int) string { return filepath.Join(dir, fmt.Sprint(i)+cacheSuffix) }
	user := cacheUser{t: t}
	for i := range cacheEntries {
		user.get(fmt.Sprint(i))
		must(t, os.Chtimes(entry(i), time.Time{}, time.Unix(int64(1e9+i), 0)))
	}
	user.get("0")
	user.get("new")
	for i := range cacheEntries {
		if _, err := os.Stat(entry(i)); (err != nil) != (i == 1) {
			t.Errorf("entry %d: %v, want only entry 1 pruned", i, err)
		}
	}
}

func TestUnusableCacheOnlyWarns(t *testing.T) {
	file := filepath.Join(t.TempDir(), "file")
	must(t, os.WriteFile(file, nil, 0o644))
	t.Setenv(CacheVariable, file)
	user := cacheUser{t: t}
	user.get("a")
	if !strings.Contains(user.log.String(), CacheVariable) {
		t.Errorf("the log %q names no remedy", user.log.String())
	}
}
