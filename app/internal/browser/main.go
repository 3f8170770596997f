//go:build js && wasm

// Command browser is the WebAssembly program: the page or one of its workers,
// as SHADOWLAB_ROLE says.
package main

import (
	"os"
	"syscall/js"

	"github.com/maxence-charriere/go-app/v9/pkg/app"
)

func main() {
	if os.Getenv("SHADOWLAB_ROLE") == "worker" {
		js.Global().Call("shadowlabListen", js.FuncOf(func(_ js.Value, args []js.Value) any {
			return js.Global().Call("postMessage", args[0])
		}))
		select {}
	}
	app.RouteWithRegexp(".*", &page{})
	app.RunWhenOnBrowser()
}

// page is done once a worker has answered it.
type page struct {
	app.Compo
	state string
}

func (p *page) OnMount(ctx app.Context) {
	p.state = "running"
	worker := js.Global().Get("shadowlab").Call("spawnWorker")
	worker.Set("onmessage", js.FuncOf(func(js.Value, []js.Value) any {
		ctx.Dispatch(func(app.Context) { p.state = "done" })
		return nil
	}))
	worker.Call("postMessage", "ping")
}

func (p *page) Render() app.UI {
	return app.Div().ID("shadowlab").DataSet("state", p.state).Text("Shadowlab: " + p.state)
}
