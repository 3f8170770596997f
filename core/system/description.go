package system

// Entry is a system that a case can name. Once package study has registered it,
// links, commands, views and files all work with it.
type Entry struct {
	Description
	// Build returns the system. If the layout has a grid, it is called with the
	// one that a case asks for, and with the range of x over which the objectives
	// average. The systems that it returns must differ in nothing else.
	Build func(layout Layout, window [2]float64) (System, error) `json:"-"`
}

// Entries returns the systems that are built in. The first is the default.
func Entries() []Entry { return []Entry{ksEntry(), lorenzEntry()} }

// Description holds all that is said about a system besides its arithmetic. It
// is plain data, and survives JSON. Only Name and Layout are required.
type Description struct {
	// Name is the value of the setting "system", and Title the name in words.
	Name  string `json:"name"`
	Title string `json:"title,omitempty"`
	// Equation holds lines as on a blackboard, such as "x' = sigma (y - x)".
	Equation []string `json:"equation,omitempty"`
	// Source, unless empty, is the same system in the typed language.
	Source string `json:"source,omitempty"`
	// PeriodicTwin, unless empty, names the same equation without walls, for periodic data.
	PeriodicTwin string `json:"periodic_twin,omitempty"`
	// Note credits the system, and says what it teaches.
	Note string `json:"note,omitempty"`
	// Layout is that of the state, on the default grid if it has one.
	Layout Layout `json:"layout"`
	// Parameters describes some or all of the parameters in the system's Info.
	Parameters []ParameterRange `json:"parameters,omitempty"`
	// Symbols says how to print a name, such as "u²" for "u2".
	Symbols map[string]string `json:"symbols,omitempty"`
	// Captions holds what the page says about this system in particular.
	Captions []Caption `json:"captions,omitempty"`
	Cost     Cost      `json:"cost,omitzero"`
}

// ParameterRange gives a parameter's meaning and the values that it takes.
type ParameterRange struct {
	Name    string `json:"name"`
	Meaning string `json:"meaning,omitempty"`
	// Min and Max bound the values that are accepted. If they are equal, all are.
	Min float64 `json:"min,omitempty"`
	Max float64 `json:"max,omitempty"`
	// Slider holds the least value, the greatest and the step of the page's
	// slider. If it is zero, the slider reaches from 0 to twice the default.
	Slider [3]float64 `json:"slider,omitzero"`
	// Sweep is the range of the default sweep, such as "0:1.2:7". If it is empty,
	// the sweep is around the case's own value.
	Sweep string `json:"sweep,omitempty"`
}

// Caption is text for the page that holds for some cases of one system. It is
// not shown for a flow that is steady.
type Caption struct {
	// Of is the ID of the section or the figure that it belongs to.
	Of string `json:"of"`
	// Text may hold {spread}, which stands for a clause that compares the scatter
	// of the first of Methods with that of the exact method.
	Text string `json:"text"`
	// Wrt, unless empty, is the parameter that the sensitivities must be by.
	Wrt string `json:"wrt,omitempty"`
	// Methods, unless empty, lists methods of which one must have a result.
	Methods []string `json:"methods,omitempty"`
	// Runs is the least number of seeds.
	Runs int `json:"runs,omitempty"`
}

// Cost holds what makes a system cheaper, or dearer, than others of its size and bandwidth.
// The zero Cost claims nothing.
type Cost struct {
	// Varying counts the diagonals of the Jacobian that change in time.
	Varying int `json:"varying,omitempty"`
	// Blocks and Products count the dense blocks that eliminating one node of the
	// Hill matrix stores and multiplies: first without pivoting across blocks, and
	// then with it.
	Blocks   [2]float64 `json:"blocks,omitzero"`
	Products [2]float64 `json:"products,omitzero"`
	// Drift names a parameter that carries disturbances along the grid. Beyond
	// |Drift| L ≈ 200, a growing share of the nodes needs that pivoting.
	Drift string `json:"drift,omitempty"`
	// The grid has at most one positive Lyapunov exponent in each UnstableLength,
	// and one dimension of its attractor in each DimensionLength.
	UnstableLength  float64 `json:"unstable_length,omitempty"`
	DimensionLength float64 `json:"dimension_length,omitempty"`
	// Operations counts the arithmetic in one component of f, if that is known.
	Operations int `json:"operations,omitempty"`
}

// Weight returns how many times the usual time a step takes, which is at least 1.
func (c Cost) Weight() float64 { return max(1, float64(c.Operations)/25) }
