// Command release writes the site's zip, and binaries that need no Go
// toolchain. "./build.sh release" runs it at the top of the checkout.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"time"

	"example.com/shadowlab/app/internal/site"
)

func main() {
	out := flag.String("out", "release", "the `folder` to write to")
	platforms := flag.String("platforms", runtime.GOOS+"/"+runtime.GOARCH, "a comma `list` of os/arch pairs to make binaries for")
	flag.Parse()
	if flag.NArg() > 0 {
		flag.Usage()
		os.Exit(2)
	}
	if err := release(context.Background(), *out, strings.Split(*platforms, ",")); err != nil {
		fmt.Fprintln(os.Stderr, "release:", err)
		os.Exit(1)
	}
}

func release(ctx context.Context, out string, platforms []string) error {
	built, err := site.Build(ctx, site.Options{Sources: os.DirFS("."), Progress: os.Stderr})
	if err != nil {
		return err
	}
	if err := os.MkdirAll(out, 0o755); err != nil {
		return err
	}

	for _, platform := range platforms {
		goos, goarch, _ := strings.Cut(platform, "/")
		if goos == "" || goarch == "" {
			return fmt.Errorf("%q is not a platform: write it like darwin/arm64", platform)
		}
		path := filepath.Join(out, "shadowlab-"+goos+"-"+goarch)
		if goos == "windows" {
			path += ".exe"
		}
		if err := built.BuildBinary(ctx, ".", goos, goarch, path); err != nil {
			return err
		}
		fmt.Println(path)
	}

	archive, err := built.Zip(commitTime(ctx))
	if err != nil {
		return err
	}
	path := filepath.Join(out, "shadowlab-site.zip")
	if err := os.WriteFile(path, archive, 0o644); err != nil {
		return err
	}
	fmt.Println(path)
	return nil
}

// commitTime is the time of the last commit or, outside a repository, the present.
func commitTime(ctx context.Context) time.Time {
	out, err := exec.CommandContext(ctx, "git", "log", "-1", "--format=%ct").Output()
	if err != nil {
		return time.Now()
	}
	seconds, err := strconv.ParseInt(strings.TrimSpace(string(out)), 10, 64)
	if err != nil {
		return time.Now()
	}
	return time.Unix(seconds, 0)
}
