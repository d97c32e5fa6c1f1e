package enumeration

// fetch adds the sets with this row that go with the state and are not listed, if their reduced cost is at most depth with
// the penalties that they forfeit there. It reports false, after adding so many, if there are more. A long set counts as several, for its memory.
func (s *Search) fetch(st *state, row int, depth int32, most int) bool {
	const usualRows = 16
	own := s.hold(st, row)
	defer s.penalties.Release()
	for i, w := range s.windows {
		if w.depth >= depth || w.least[row] > depth-own || st.wanted[len(s.Duals)+w.class] == 0 {
			continue
		}
		start := s.clock()
		s.part.Restrict(w.problem, int32(row), func(row int32) bool { return st.wanted[row] > 0 && w.least[row] <= depth-own-s.forfeits[row] })
		if s.work += int64(2000 + 10*len(w.problem.Items)); s.part.Capacity < 0 {
			continue
		}
		best := s.Classes[w.class].Best - s.Duals[row] + own
		s.knapsack.Remember(&s.part, s.penalties.Prepay(s.part.Items, s.Duals))
		whole := s.knapsack.List(&s.penalties, best-depth, func(rows []int32, profit int32) bool {
			if reducedCost := best - profit; reducedCost > w.depth {
				s.add(w.class, append(rows, int32(row)), reducedCost)
				if reducedCost-s.forfeited(st, s.sets[len(s.sets)-1]) <= w.depth { // it is listed after all
					s.truncate(len(s.sets) - 1)
				} else {
					most -= 1 + len(rows)/usualRows
				}
			}
			return most > 0
		})
		if s.fetchWork[i] += s.clock() - start; !whole {
			return false
		}
	}
	return true
}

// hold makes the knapsack's sets join the covered rows and this one. It returns the penalties
// that this row adds, and notes what each other would add to those.
func (s *Search) hold(st *state, row int) (own int32) {
	open := st.wanted[:len(s.Duals)]
	for other, wanted := range open {
		if wanted == 0 {
			s.penalties.Toggle(int32(other))
		}
	}
	own, s.forfeits = s.penalties.Added(int32(row)), s.forfeits[:0]
	s.penalties.Toggle(int32(row))
	for other := range open {
		s.forfeits = append(s.forfeits, s.penalties.Added(int32(other)))
	}
	s.work += int64(5 * (len(open) + len(s.Cuts)))
	return own
}
