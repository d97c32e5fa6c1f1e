package ranges

import "github.com/robsched/robsched/milp/internal/simd"

// On unrelated machines, few jobs are anywhere near a profit on any one type. So between cuts each type prices only a
// shortlist. A job that is wrongly left out lowers the type's prices, and so gets on the next list. A [Proof] takes all jobs.

// shortlist leaves each type the jobs that some part would take at its present price, if its bands were far wider.
// If that leaves out too few to pay, it gives up for good.
func (s *Search) shortlist() {
	const wider, mostListed = 8, 0.7
	var listed, pairs float64
	for i := 0; i < len(s.knapsacks) && s.spend(); i++ {
		k, all := &s.knapsacks[i], &s.jobs.kinds[i]
		k.show(all, s.bands)
		k.setDuals(s.search.Duals())
		cover := s.cover[:len(k.Dual)]
		clear(cover)
		for _, p := range k.parts {
			if p.room >= 0 {
				p.offer.Width = wider
				k.Cover(cover, p.offer, 1)
			}
		}
		k.short.choose(all, cover)
		k.show(&k.short, s.bands)
		s.work += int64(len(cover) * (25 + len(k.parts)) / 5)
		listed, pairs = listed+float64(len(k.rows)), pairs+float64(len(all.rows))
	}
	if s.listsAll = listed > mostListed*pairs; s.listsAll {
		for i := range s.knapsacks {
			s.knapsacks[i].show(&s.jobs.kinds[i], s.bands)
		}
	}
}

// choose makes k the jobs of another kind that have some cover.
func (k *kind) choose(all *kind, cover []float32) {
	*k = kind{
		Loads: all.Loads, pinned: all.pinned, unit: all.unit,
		rows: k.rows[:0], jobs: k.jobs[:0], nominals: k.nominals[:0], deviations: k.deviations[:0], counts: k.counts[:0],
	}
	for at, row := range all.rows {
		if cover[at] > 0 {
			k.rows, k.jobs = append(k.rows, row), append(k.jobs, all.jobs[at])
			k.nominals, k.deviations, k.counts = append(k.nominals, all.nominals[at]), append(k.deviations, all.deviations[at]), append(k.counts, all.counts[at])
		}
	}
	for len(k.counts) < simd.Pad(max(1, len(k.rows))) {
		k.nominals, k.deviations, k.counts = append(k.nominals, 0), append(k.deviations, 0), append(k.counts, 0)
	}
}
