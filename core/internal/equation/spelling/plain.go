package spelling

import "strings"

// Plain returns a name as a keyboard spells it: with Greek letters by their names, and plain digits and primes.
func Plain(name string) string {
	var plain strings.Builder
	for _, c := range pasted.Replace(name) {
		if i := runeIndex(greek, c); i >= 0 {
			plain.WriteString(greekNames[i])
		} else if i := runeIndex(subscripts, c); i >= 0 {
			plain.WriteRune('0' + rune(i))
		} else {
			plain.WriteRune(c)
		}
	}
	return plain.String()
}
