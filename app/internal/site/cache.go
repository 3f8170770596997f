package site

import (
	"bytes"
	"compress/gzip"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/gofrs/flock"
)

const (
	// CacheVariable names the environment variable that moves the cache of compiled programs.
	CacheVariable = "SHADOWLAB_CACHE"

	cacheSuffix  = ".wasm.gz"
	cacheEntries = 12 // the most recently used ones are kept
)

// cached returns the gzip file that the user's cache holds under key, calling
// create if it is missing or damaged. Of several processes that want it at
// once, one creates it while the others wait. Without a usable cache, as on a
// read-only home, it calls create every time.
func cached(ctx context.Context, key string, progress io.Writer, create func() ([]byte, error)) ([]byte, error) {
	warn := func(err error) {
		fmt.Fprintf(progress, "The build cannot be cached (%v): set %s to a writable folder.\n", err, CacheVariable)
	}
	dir, err := cacheDir()
	if err != nil {
		warn(err)
		return create()
	}
	entry := filepath.Join(dir, key+cacheSuffix)
	if data, ok := readEntry(entry); ok {
		return data, nil
	}

	lock := flock.New(filepath.Join(dir, "lock"))
	defer lock.Close()
	locked, err := lock.TryLock()
	if err == nil && !locked {
		fmt.Fprintln(progress, "Waiting for another shadowlab to finish compiling.")
		_, err = lock.TryLockContext(ctx, 100*time.Millisecond)
	}
	if ctx.Err() != nil {
		return nil, fmt.Errorf("the build was stopped: %w", ctx.Err())
	}
	if err != nil {
		warn(err)
		return create()
	}
	if data, ok := readEntry(entry); ok {
		return data, nil
	}

	data, err := create()
	if err != nil {
		return nil, err
	}
	// A reader that meets this file half written finds it damaged, and waits for the lock.
	if err := os.WriteFile(entry, data, 0o644); err != nil {
		warn(err)
	}
	prune(dir)
	return data, nil
}

func cacheDir() (string, error) {
	dir := os.Getenv(CacheVariable)
	if dir == "" {
		base, err := os.UserCacheDir()
		if err != nil {
			return "", err
		}
		dir = filepath.Join(base, "shadowlab")
	}
	dir = filepath.Join(dir, "programs")
	return dir, os.MkdirAll(dir, 0o755)
}

// readEntry returns an entry if its gzip checksum holds, and marks it as used.
func readEntry(name string) ([]byte, bool) {
	data, err := os.ReadFile(name)
	if err != nil {
		return nil, false
	}
	reader, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return nil, false
	}
	if _, err := io.Copy(io.Discard, reader); err != nil {
		return nil, false
	}
	_ = os.Chtimes(name, time.Time{}, time.Now()) // at worst the entry is pruned early
	return data, true
}

// prune removes all but the most recently used entries. What it cannot remove
// now, a later call will.
func prune(dir string) {
	listing, _ := os.ReadDir(dir)
	var entries []os.FileInfo
	for _, item := range listing {
		if info, err := item.Info(); err == nil && strings.HasSuffix(item.Name(), cacheSuffix) {
			entries = append(entries, info)
		}
	}
	slices.SortFunc(entries, func(a, b os.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	for _, old := range entries[min(len(entries), cacheEntries):] {
		os.Remove(filepath.Join(dir, old.Name()))
	}
}
