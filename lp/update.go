package lp

import "slices"

// mirror records what a HiGHS instance has been told of a model.
type mirror struct {
	cost            []float64
	columns, rows   bounds
	integers, cells int
}

// update brings a HiGHS instance in line with a model. It shares no memory
// with the model, because an abandoned solve may still be reading it while the
// caller goes on building.
type update struct {
	costIndex           []int32
	cost                []float64
	columns, rows       changedBounds
	newCost             []float64
	newColumns, newRows vectors // the new columns include their cells in the new rows
	integers            []int32
}

type changedBounds struct {
	index []int32
	bounds
}

// vectors are rows or columns in compressed form.
type vectors struct {
	bounds
	start, index []int32
	value        []float64
}

// catchUp returns the difference between the mirror and m, and records it as told.
func (k *mirror) catchUp(m *Model) *update {
	u := &update{}
	oldColumns, oldRows := len(k.cost), len(k.rows.lower)
	for c, cost := range m.cost[:oldColumns] {
		if k.cost[c] != cost {
			k.cost[c] = cost
			u.costIndex, u.cost = append(u.costIndex, int32(c)), append(u.cost, cost)
		}
	}
	u.newCost = slices.Clone(m.cost[oldColumns:])
	k.cost = append(k.cost, u.newCost...)
	u.columns, u.newColumns.bounds = k.columns.catchUp(m.columns)
	u.rows, u.newRows.bounds = k.rows.catchUp(m.rows)

	cells := m.cells[k.cells:]
	u.newColumns.fill(cells, m.Rows(), func(c cell) (int, int32) { return int(c.column) - oldColumns, c.row })
	u.newRows.fill(cells, oldColumns, func(c cell) (int, int32) {
		if int(c.column) >= oldColumns {
			return -1, 0
		}
		return int(c.row) - oldRows, c.column
	})
	u.integers = slices.Clone(m.integers[k.integers:])
	k.integers, k.cells = len(m.integers), len(m.cells)
	return u
}

func (b *bounds) catchUp(now bounds) (changed changedBounds, added bounds) {
	old := len(b.lower)
	for i := range old {
		if b.lower[i] != now.lower[i] || b.upper[i] != now.upper[i] {
			b.lower[i], b.upper[i] = now.lower[i], now.upper[i]
			changed.index = append(changed.index, int32(i))
			changed.lower, changed.upper = append(changed.lower, b.lower[i]), append(changed.upper, b.upper[i])
		}
	}
	added = bounds{slices.Clone(now.lower[old:]), slices.Clone(now.upper[old:])}
	b.lower, b.upper = append(b.lower, added.lower...), append(b.upper, added.upper...)
	return changed, added
}

// fill sorts cells into the vectors. For each cell, place gives its vector,
// which is negative to leave it out, and its index there, below width.
func (v *vectors) fill(cells []cell, width int, place func(cell) (vector int, index int32)) {
	count := len(v.lower)
	if count == 0 {
		return
	}
	v.start = make([]int32, count+1)
	for _, c := range cells {
		if vector, _ := place(c); vector >= 0 {
			v.start[vector+1]++
		}
	}
	for i := range count {
		v.start[i+1] += v.start[i]
	}
	v.index, v.value = make([]int32, v.start[count]), make([]float64, v.start[count])
	next := slices.Clone(v.start)
	for _, c := range cells {
		if vector, index := place(c); vector >= 0 {
			v.index[next[vector]], v.value[next[vector]] = index, c.value
			next[vector]++
		}
	}
	v.addUpRepeats(width)
}

// addUpRepeats merges the cells of a vector that share an index, which HiGHS refuses.
func (v *vectors) addUpRepeats(width int) {
	after := make([]int32, width) // one past the position at which each index was last kept
	var kept int32
	for vector := range v.lower {
		from, to := v.start[vector], v.start[vector+1]
		v.start[vector] = kept
		for i := from; i < to; i++ {
			if at := after[v.index[i]]; at > v.start[vector] {
				v.value[at-1] += v.value[i]
				continue
			}
			v.index[kept], v.value[kept] = v.index[i], v.value[i]
			kept++
			after[v.index[i]] = kept
		}
	}
	v.start, v.index, v.value = v.start[:len(v.lower)], v.index[:kept], v.value[:kept]
}
