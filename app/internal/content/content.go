// Package content holds the presets and lessons as the page receives them. The
// site build renders them from Markdown, so that the page needs no renderer.
package content

// ElementID names the page's <script type="application/json"> that holds the Library.
const ElementID = "shadowlab-content"

// Library is all presets and lessons, in the order of their file names.
type Library struct {
	Presets []Preset `json:"presets"`
	Lessons []Lesson `json:"lessons"`
	// Systems holds the typed systems that this site adds.
	Systems []System `json:"systems"`
	// About is the HTML that stands under the results.
	About string `json:"about"`
	// Language is the HTML of the editor's help.
	Language string `json:"language"`
}

// System is a name for typed equations, with their scales as study.RegisterEquations takes them.
type System struct {
	Name      string `json:"name"`
	Equations string `json:"equations"`
}

// Preset is a named case.
type Preset struct {
	ID    string `json:"id"` // the file's name without a leading "NN-" and the extension
	Title string `json:"title"`
	Group string `json:"group"` // the heading to list it under; may be empty
	Link  string `json:"link"`  // the case, as a fragment without its "#"
	HTML  string `json:"html"`  // the description
	// Picture is the URL of its picture in the gallery.
	Picture string `json:"picture"`
}

// Lesson is a guided tour of cases.
type Lesson struct {
	ID      string `json:"id"` // as for a Preset
	Title   string `json:"title"`
	HTML    string `json:"html"` // the introduction
	Steps   []Step `json:"steps"`
	Picture string `json:"picture"` // as for a Preset
}

// Step is one case of a lesson, and what to see in it.
type Step struct {
	Title string `json:"title"`
	Link  string `json:"link"` // the case, as a fragment without its "#"
	HTML  string `json:"html"`
	// Controls names the settings, options and methods whose controls stand with the text.
	Controls []string `json:"controls"`
	// TextOnly says that the step has no plots, and so its Link is not computed.
	TextOnly bool      `json:"textOnly,omitempty"`
	Question *Question `json:"question,omitempty"`
}

// Question asks for a prediction before a step's plots show.
type Question struct {
	// HTML is what is asked, and After the step's text that waits for the answer.
	HTML  string `json:"html"`
	After string `json:"after"`
	// Choices holds the HTML of each, and Right the index of the right one.
	Choices []string `json:"choices"`
	Right   int      `json:"right"`
	// Quantity, if there are no choices, names the engine's number, as view.Plan.Quantity takes it.
	// A right answer is Within so much of it, or so many Percent.
	Quantity string  `json:"quantity"`
	Within   float64 `json:"within"`
	Percent  bool    `json:"percent"`
}
