package cli

import (
	"fmt"
	"runtime"
	"runtime/debug"

	"example.com/shadowlab/app/internal/site"
)

// version prints what this build is. Go knows the module's version only if it was
// built with version control information, so the hash of the sources is given too.
func version(env environment) error {
	hash, err := site.SourcesHash(env.sources)
	if err != nil {
		return err
	}
	name := "(devel)"
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		name = info.Main.Version
	}
	_, err = fmt.Fprintf(env.stdout, "shadowlab %s, sources %s, %s %s/%s\n",
		name, hash, runtime.Version(), runtime.GOOS, runtime.GOARCH)
	return err
}
