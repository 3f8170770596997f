package job

import "slices"

// digest is a result, with the replies that it was made of and the requests that it still lacked.
type digest struct {
	result  any
	used    []*stored
	missing []Request
	round   int
}

// Digest returns what work makes of the replies that it asks for. Long runs come by the hundred, and
// fitting them at each redraw would stall the page. So the work is done again only once all that it
// lacked has come. The key must tell it from all other work.
func Digest[K comparable, T any](s *Store, key K, work func(ask func(Request) *Reply) T) T {
	d := s.digests[key]
	lacks := func(r Request) bool { return s.replies[r] == nil }
	if d == nil || d.missing != nil && !slices.ContainsFunc(d.missing, lacks) {
		d = &digest{round: -1}
		d.result = work(func(r Request) *Reply {
			found := s.replies[r]
			if found == nil {
				d.missing = append(d.missing, r)
				return nil
			}
			d.used = append(d.used, found)
			return found.Reply
		})
		s.digests[key] = d
	}
	if d.round != s.round {
		d.round, s.digested = s.round, s.digested+len(d.used)
		for _, reply := range d.used {
			reply.round = s.round
		}
		for _, r := range d.missing {
			s.Ask(r)
		}
	}
	result, _ := d.result.(T) // the key has only ever had this work
	return result
}
