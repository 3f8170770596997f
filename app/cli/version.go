package cli

import (
	"context"
	"flag"
	"fmt"
	"runtime"
	"runtime/debug"

	"example.com/shadowlab/app/internal/site"
)

var noticesCommand = command{
	name: "notices", summary: "print the licences of the software that this program includes", run: notices,
	examples: []example{{"Print them.", "shadowlab notices"}},
}

func notices(ctx context.Context, env environment, args []string) error {
	flags := flag.NewFlagSet("notices", flag.ContinueOnError)
	if err := parseFlags(env, flags, args, oneGroup(flags)); err != nil {
		return err
	}
	text, err := site.Notices(ctx, env.sources)
	if err == nil {
		_, err = env.stdout.Write(text)
	}
	return err
}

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
