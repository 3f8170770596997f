package diagnosis

import "testing"

func TestAShiftMovesStaysOrIsInDoubt(t *testing.T) {
	for _, c := range []struct {
		Shift
		moved, stayed bool
	}{
		{Shift{Before: 1, After: 1.05, Noise: 0.001}, true, false},
		{Shift{Before: 1, After: 1.01, Noise: 0.001}, false, true},
		{Shift{Before: 1, After: 1.01, Noise: 0.05}, false, false}, // the noise could hide a move
		{Shift{Before: 0, After: 0.01, Size: 1}, false, true},
		{Shift{Before: 1e-17, After: -3e-17, Floor: 1e-12}, false, true}, // rounding errors
	} {
		if c.Moved(0.02) != c.moved || c.Stayed(0.02) != c.stayed {
			t.Errorf("%+v: moved %v, and stayed %v", c, c.Moved(0.02), c.Stayed(0.02))
		}
	}
}

func TestTheWorstShiftHasTheLargestShare(t *testing.T) {
	shifts := []Shift{{Before: 100, After: 110}, {Before: 1, After: 2}, {Before: 1, After: 1.5}, {Before: 1, After: 9, Noise: 9}}
	if got := Worst(shifts, 0.02); got != &shifts[1] {
		t.Errorf("got %+v", got)
	}
}
