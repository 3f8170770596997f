package study_test

import (
	"math"
	"testing"

	"example.com/shadowlab/core/study"
)

func TestARunFromAStartIsTheClosedForm(t *testing.T) {
	c, err := study.Parse(t.Context(), "x' = a - x; a = 2")
	if err != nil {
		t.Fatal(err)
	}
	session, err := study.Open(t.Context(), c)
	if err != nil {
		t.Fatal(err)
	}
	run, err := session.RunFrom(t.Context(), []float64{7}, 0.5)
	if err != nil {
		t.Fatal(err)
	}
	rows, _ := run.Dims()
	for j := range rows {
		if want := 2.5 + 4.5*math.Exp(-c.T*float64(j)/float64(rows)); math.Abs(run.At(j, 0)-want) > 1e-3 {
			t.Fatalf("row %d is %g, want %g", j, run.At(j, 0), want)
		}
	}
	for _, start := range [][]float64{nil, {1, 2}, {math.NaN()}} {
		if _, err := session.RunFrom(t.Context(), start, 0); err == nil {
			t.Errorf("the start %v is taken", start)
		}
	}
}
