package wat

import "maps"

// Instructions yields the name of each entry in the table of opcodes.
var Instructions = maps.Keys(opcodes)
