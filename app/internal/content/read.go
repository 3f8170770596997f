//go:build js && wasm

package content

import "syscall/js"

// FromPage returns the Library that the build put in the page. It uses the
// browser's parser, since compiling Go's would delay the first picture by 0.1 s.
func FromPage() Library {
	text := js.Global().Get("document").Call("getElementById", ElementID).Get("textContent")
	root := object{js.Global().Get("JSON").Call("parse", text)}
	return Library{
		About: root.text("about"), Language: root.text("language"),
		Systems: list(root, "systems", func(o object) System {
			return System{Name: o.text("name"), Equations: o.text("equations")}
		}),
		Presets: list(root, "presets", func(o object) Preset {
			return Preset{
				ID: o.text("id"), Title: o.text("title"), Group: o.text("group"), Link: o.text("link"),
				HTML: o.text("html"), Picture: o.text("picture"),
			}
		}),
		Lessons: list(root, "lessons", func(o object) Lesson {
			return Lesson{
				ID: o.text("id"), Title: o.text("title"), HTML: o.text("html"), Picture: o.text("picture"),
				Steps: list(o, "steps", readStep),
			}
		}),
	}
}

func readStep(o object) Step {
	step := Step{
		Title: o.text("title"), Link: o.text("link"), HTML: o.text("html"),
		Controls: list(o, "controls", object.String), TextOnly: o.Get("textOnly").Truthy(),
	}
	if q := (object{o.Get("question")}); q.Truthy() {
		step.Question = &Question{
			HTML: q.text("html"), After: q.text("after"), Choices: list(q, "choices", object.String),
			Right: q.Get("right").Int(), Quantity: q.text("quantity"),
			Within: q.Get("within").Float(), Percent: q.Get("percent").Bool(),
		}
	}
	return step
}

type object struct{ js.Value }

func (o object) text(key string) string { return o.Get(key).String() }

func list[T any](o object, key string, read func(object) T) []T {
	array := o.Get(key)
	if array.IsNull() {
		return nil
	}
	items := make([]T, array.Length())
	for i := range items {
		items[i] = read(object{array.Index(i)})
	}
	return items
}
