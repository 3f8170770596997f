// Shadowlab is a playground for the sensitivity analysis of chaotic systems.
// With no arguments it builds its site and serves it; "shadowlab help" lists
// the other commands.
package main

import (
	"embed"
	"os"

	"example.com/shadowlab/app/cli"
)

// sources holds all that the site is built from, so that an installed binary
// needs no checkout.
//
//go:embed go.mod go.sum app core web docs wasm_exec.js
var sources embed.FS

func main() {
	os.Exit(cli.Main(os.Args[1:], sources, os.Stdout, os.Stderr))
}
