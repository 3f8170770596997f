#!/bin/sh
# Builds, tests, releases and benchmarks Shadowlab.
set -eu
cd "$(dirname "$0")"

axe_version=4.14.1
cache=${SHADOWLAB_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/shadowlab}

usage() {
	cat <<'END'
usage: ./build.sh [--out DIR] [--content DIR]   build the site, into dist/ by default
       ./build.sh test [go test flags]          run every test, installing three browsers and axe-core
       ./build.sh release [flags]               write the site's zip and a binary to release/
       ./build.sh bench [flags]                 run the benchmark, installing SciPy as its peer
END
}

fail() {
	echo "build.sh: $*" >&2
	exit 1
}

have() {
	command -v "$1" >/dev/null 2>&1
}

# apt_install installs Debian packages, if that needs no password.
apt_install() {
	have apt-get || return 1
	sudo=
	if [ "$(id -u)" -ne 0 ]; then
		sudo="sudo -n"
		$sudo true 2>/dev/null || return 1
	fi
	echo "Installing $*." >&2
	# One unreachable source fails the update, yet the others may have the packages.
	$sudo apt-get update -qq >&2 || true
	$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends \
		-o DPkg::Lock::Timeout=120 "$@" >/dev/null
}

need_chromium() {
	if [ -n "${CHROMIUM:-}" ] || have chromium || have chromium-browser || have google-chrome; then
		return
	fi
	apt_install chromium fonts-dejavu-core ||
		fail "the tests need Chromium: install it (on Debian, sudo apt-get install chromium), or set CHROMIUM to the path of Chromium or Chrome"
}

# need_engines installs WebKit and Firefox where it can. Without them their tests are skipped.
need_engines() {
	if { have firefox-esr || have firefox; } && have xvfb-run && have WebKitWebDriver; then
		return
	fi
	apt_install webkit2gtk-driver xvfb xauth dbus-x11 firefox-esr ||
		echo "build.sh: WebKit and Firefox could not be installed, so their tests are skipped" >&2
}

# need_axe exports AXE_JS, the script that the accessibility test runs in the page.
need_axe() {
	[ -z "${AXE_JS:-}" ] || return 0
	axe_dir=$cache/axe-core-$axe_version
	export AXE_JS="$axe_dir/node_modules/axe-core/axe.min.js"
	[ ! -s "$AXE_JS" ] || return 0
	have npm || apt_install npm ||
		fail "the tests need npm to fetch axe-core: install it (on Debian, sudo apt-get install npm), or set AXE_JS to the path of axe.min.js"
	mkdir -p "$axe_dir"
	npm install --prefix "$axe_dir" --no-save --ignore-scripts --no-audit --no-fund --loglevel=error "axe-core@$axe_version" >&2 ||
		fail "npm could not fetch axe-core $axe_version: check the network, or set AXE_JS to the path of axe.min.js"
}

need_scipy() {
	if have dpkg-query; then
		installed=$(dpkg-query -W -f='${db:Status-Status}\n' python3-scipy libopenblas0-pthread 2>/dev/null | grep -cx installed || true)
		[ "$installed" -ne 2 ] || return 0
	fi
	apt_install python3-scipy libopenblas0-pthread ||
		echo "build.sh: the benchmark's peer needs SciPy with OpenBLAS (on Debian, sudo apt-get install python3-scipy libopenblas0-pthread)" >&2
}

case ${1:-} in
help | -h | --help)
	usage
	exit
	;;
esac
have go || fail "there is no go command on PATH: install Go from https://go.dev/dl/"

case ${1:-} in
"" | -*)
	exec go run . build "$@"
	;;
test)
	shift
	need_chromium
	need_engines
	need_axe
	exec go test -timeout 75m ./... "$@"
	;;
release)
	shift
	exec go run ./app/internal/site/release "$@"
	;;
bench)
	shift
	need_chromium
	need_scipy
	exec go run ./app/internal/bench "$@"
	;;
*)
	echo "build.sh: unknown command \"$1\"" >&2
	usage >&2
	exit 2
	;;
esac
