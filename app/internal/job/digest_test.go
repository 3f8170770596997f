package job

import "testing"

func TestADigestIsMadeAgainOnlyWhenItsRoundIsIn(t *testing.T) {
	s, made := NewStore(), 0
	sum := func() (total, missing int) {
		total = Digest(s, "sum", func(ask func(Request) *Reply) (total int) {
			made++
			for seed := range 2 {
				if reply := ask(Request{Seed: seed}); reply != nil {
					total += reply.Size
				}
			}
			return total
		})
		lacking, _ := s.EndRound()
		return total, len(lacking)
	}
	for i, step := range []struct {
		before               func()
		total, missing, made int
	}{
		{func() {}, 0, 2, 1},
		{func() { s.Put(Request{Seed: 0}, &Reply{Size: 3}) }, 0, 1, 1},
		{func() { s.Put(Request{Seed: 1}, &Reply{Error: "lost"}) }, 3, 0, 2},
		{func() {}, 3, 0, 2},
		{s.Forget, 3, 1, 3},
		{func() { s.Put(Request{Seed: 1}, &Reply{Size: 4}) }, 7, 0, 4},
	} {
		step.before()
		if total, missing := sum(); total != step.total || missing != step.missing || made != step.made {
			t.Errorf("step %d: the sum is %d, with %d missing, after %d makings", i, total, missing, made)
		}
	}
}
