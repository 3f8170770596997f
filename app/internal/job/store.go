package job

import (
	"maps"
	"sort"
)

// spareBytes bounds the replies that are kept though nobody asks for them, in
// case the visitor comes back. Each takes some overhead besides its Size.
const spareBytes, overhead = 8 << 20, 2 << 10

// Store holds replies. A view asks it for what it needs, draws what is there,
// and so leaves a list of what is missing.
type Store struct {
	replies map[Request]*stored
	round   int
	asked   map[Request]bool
	missing []Request
	// digests holds what has been worked out from replies. digested counts the replies behind those used in this round.
	digests  map[any]*digest
	digested int
}

type stored struct {
	*Reply
	round int // when it was last asked for
}

// NewStore returns an empty Store.
func NewStore() *Store {
	return &Store{replies: map[Request]*stored{}, asked: map[Request]bool{}, digests: map[any]*digest{}}
}

// Peek returns the reply to a request, or nil.
func (s *Store) Peek(r Request) *Reply {
	found := s.replies[r]
	if found == nil {
		return nil
	}
	found.round = s.round
	return found.Reply
}

// Ask is Peek, and also notes that the reply is wanted.
func (s *Store) Ask(r Request) *Reply {
	reply := s.Peek(r)
	if !s.asked[r] && reply == nil {
		s.missing = append(s.missing, r)
	}
	s.asked[r] = true
	return reply
}

// Wanted says whether a request has been asked in this round and is missing.
func (s *Store) Wanted(r Request) bool { return s.asked[r] && s.replies[r] == nil }

// Missing returns how many of the requests asked so far in this round are missing.
func (s *Store) Missing() int { return len(s.missing) }

// Put stores a reply. One with fields also answers the request for its numbers.
func (s *Store) Put(r Request, reply *Reply) {
	s.replies[r] = &stored{reply, s.round}
	if r.Kind == Fields {
		s.replies[r.As(Numbers)] = &stored{&Reply{Error: reply.Error, Seed: reply.Seed}, s.round}
	}
}

// Forget drops the replies that are errors, so that they are tried again.
func (s *Store) Forget() {
	for r, reply := range s.replies {
		if reply.Error != "" {
			delete(s.replies, r)
			clear(s.digests)
		}
	}
}

// EndRound returns what was asked for and is missing, in order, and how many
// requests were asked in all. It lets go of the replies longest unused.
func (s *Store) EndRound() (missing []Request, asked int) {
	var spare []Request
	for r, reply := range s.replies {
		if reply.round != s.round {
			spare = append(spare, r)
		}
	}
	sort.SliceStable(spare, func(i, j int) bool { return s.replies[spare[i]].round > s.replies[spare[j]].round })
	total := 0
	for _, r := range spare {
		if total += overhead + s.replies[r].Size; total > spareBytes {
			delete(s.replies, r)
		}
	}
	maps.DeleteFunc(s.digests, func(_ any, d *digest) bool { return d.round != s.round })
	missing, asked = s.missing, len(s.asked)+s.digested
	s.round, s.missing, s.digested = s.round+1, nil, 0
	clear(s.asked)
	return missing, asked
}
