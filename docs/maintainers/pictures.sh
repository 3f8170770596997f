#!/bin/sh
# Retakes the manual's pictures, or those that are named. It needs Chromium and pngquant.
set -eu
cd "$(dirname "$0")/../.."
wanted=$*
hidden='#scoreboard .time, .credit, .embed-figure .notes, .embed-figure figure:nth-of-type(n+4)'

# take NAME WIDTH HEIGHT FRAGMENT [SHARE] saves one picture, with its films paused at that share of their time.
take() {
	case " ${wanted:-$1} " in *" $1 "*) ;; *) return ;; esac
	file=docs/pictures/$1.png
	go run ./app/internal/browsertest/shot -w "$2" -h "$3" -timeout 5m -js "
		const clock = document.getElementById('scrub');
		if (clock) Object.assign(clock, {value: ${5:-0.65}}).dispatchEvent(new Event('input', {bubbles: true}));
		document.head.insertAdjacentHTML('beforeend', '<style>$hidden { visibility: hidden; }</style>');" "$4" "$file"
	pngquant --force --strip --nofs --output "$file" 96 "$file"
}

# The tutorial's first equations, as a link.
lorenz=equations=$(sed -n '/^```equations lorenz.txt/,/^```$/p' docs/tutorial.md | sed '1d;$d' | od -An -v -tx1 | tr -d '\n' | tr ' ' %)

take compare 1280 760 ''
take tutorial 1200 760 "$lorenz" 0.65
take curve 640 420 "$lorenz&embed=figure&figure=curve-z"
take shadow 900 380 'view=shadow&embed=figure&figure=play'
take push 1280 720 'view=push&push=0:0.4:0.7:0.9:1:0.9:0.7:0.4:0&strength=0.02'
take sweep 900 380 'view=sweep&method=harmonic-ls,rbs-damped&runs=8&embed=figure'
for view in chaos flow modes resolvent; do
	take $view 900 380 "view=$view&embed=figure"
done
