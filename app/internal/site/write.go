package site

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// ledgerFile lists, one a line, the files that a build has put in a folder.
// They are the only ones that a later build replaces or removes.
const ledgerFile = ".shadowlab-files"

// Write puts the site in dir, beside any other files there, and removes what is
// left of an earlier build. If it fails, dir still holds a whole site or none:
// all files are written aside first, and the page that names the others moves
// in last.
func (s *Site) Write(dir string) error {
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return inputErrorf("%s is a file: name a folder to write the site to", dir)
	}
	ledger, err := os.ReadFile(filepath.Join(dir, ledgerFile))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%w: choose a folder that you can read and write", err)
	}
	earlier := strings.FieldsFunc(string(ledger), func(r rune) bool { return r == '\n' || r == '\r' })
	for _, name := range s.files.names() {
		if path := filepath.Join(dir, name); inTheWay(path, s.files[name], slices.Contains(earlier, name)) {
			return inputErrorf("%s is in the way, and no build of the site put it there: move it, or choose another folder", path)
		}
	}
	if err := s.replace(dir, earlier); err != nil {
		return fmt.Errorf("writing the site: %w: check the free space and the permissions, or choose another folder", err)
	}
	return nil
}

// inTheWay reports whether writing data to path would fail or destroy someone else's work.
func inTheWay(path string, data []byte, ours bool) bool {
	info, err := os.Lstat(path)
	switch {
	case err != nil:
		return !errors.Is(err, fs.ErrNotExist)
	case ours:
		return info.IsDir()
	}
	present, err := os.ReadFile(path)
	return err != nil || !bytes.Equal(present, data)
}

func (s *Site) replace(dir string, earlier []string) error {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	stage, err := os.MkdirTemp(dir, ".shadowlab-stage-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(stage)
	if err := s.files.writeUnder(stage); err != nil {
		return err
	}
	moveIn := func(name string) error {
		target := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(target), 0o755); err != nil {
			return err
		}
		return os.Rename(filepath.Join(stage, name), target)
	}
	record := func(names []string) error {
		if err := (fileSet{ledgerFile: []byte(strings.Join(names, "\n") + "\n")}).writeUnder(stage); err != nil {
			return err
		}
		return moveIn(ledgerFile)
	}

	// While two builds share the folder, the ledger owns up to both.
	names := s.files.names()
	stale := slices.DeleteFunc(earlier, func(name string) bool { return slices.Contains(names, name) })
	if err := record(slices.Concat(names, stale)); err != nil {
		return err
	}
	for _, name := range names {
		if name == IndexFile {
			continue
		}
		if err := moveIn(name); err != nil {
			return err
		}
	}
	if err := moveIn(IndexFile); err != nil {
		return err
	}
	if err := removeFiles(dir, stale); err != nil {
		return err
	}
	return record(names)
}

// removeFiles removes those of the names that are plain files inside dir.
func removeFiles(dir string, names []string) error {
	root, err := os.OpenRoot(dir)
	if err != nil {
		return err
	}
	defer root.Close()
	for _, name := range names {
		if info, err := root.Lstat(name); err != nil || !info.Mode().IsRegular() {
			continue
		}
		if err := root.Remove(name); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

func (files fileSet) writeUnder(dir string) error {
	for name, data := range files {
		path := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			return err
		}
		if err := os.WriteFile(path, data, 0o644); err != nil {
			return err
		}
	}
	return nil
}
