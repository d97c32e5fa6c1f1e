package lp

import (
	"fmt"
	"math"
)

// Column is the index of a variable. Columns count from 0 in the order added.
type Column int

// Row is the index of a constraint. Rows count from 0 in the order added.
type Row int

// Term is a coefficient of a new row.
type Term struct {
	Column Column
	Value  float64
}

// Entry is a coefficient of a new column.
type Entry struct {
	Row   Row
	Value float64
}

// Model is the problem of minimising cost·x, with bounds on each variable and
// on each row of Ax. A missing bound is math.Inf(-1) or math.Inf(1).
// Coefficients given twice for one place add up. HiGHS treats those of 1e-9 or
// less as zero and refuses those of 1e15 or more, so scale the numbers first.
//
// The zero value is an empty model. The first mistake in building it, such as
// a NaN or an unknown index, is returned by the next solve. A Model is not safe
// for concurrent use, except that several solves may share one that nothing changes.
type Model struct {
	cost     []float64
	columns  bounds
	rows     bounds
	integers []int32
	cells    []cell // only ever appended to, each with a new row or a new column
	err      error
}

type bounds struct{ lower, upper []float64 }

type cell struct {
	row, column int32
	value       float64
}

// Columns returns the number of variables.
func (m *Model) Columns() int { return len(m.cost) }

// Rows returns the number of constraints.
func (m *Model) Rows() int { return len(m.rows.lower) }

// AddColumn adds a continuous variable, with its coefficients in existing rows.
func (m *Model) AddColumn(cost, lower, upper float64, entries ...Entry) Column {
	column := Column(m.Columns())
	m.cost = append(m.cost, 0)
	m.columns.grow()
	m.SetCost(column, cost)
	m.SetBounds(column, lower, upper)
	for _, e := range entries {
		m.addCell(e.Row, column, e.Value)
	}
	return column
}

// AddInteger is like [Model.AddColumn] for a variable that takes whole values.
func (m *Model) AddInteger(cost, lower, upper float64, entries ...Entry) Column {
	m.integers = append(m.integers, int32(m.Columns()))
	return m.AddColumn(cost, lower, upper, entries...)
}

// AddRow adds the constraint lower <= sum of terms <= upper.
func (m *Model) AddRow(lower, upper float64, terms ...Term) Row {
	row := Row(m.Rows())
	m.rows.grow()
	m.SetRowBounds(row, lower, upper)
	for _, t := range terms {
		m.addCell(row, t.Column, t.Value)
	}
	return row
}

// SetCost changes a variable's coefficient in the objective.
func (m *Model) SetCost(column Column, cost float64) {
	switch {
	case !m.has("column", int(column), m.Columns()):
	case !finite(cost):
		m.fail("column %d has the cost %v", column, cost)
	default:
		m.cost[column] = cost
	}
}

// SetBounds changes the bounds of a variable.
func (m *Model) SetBounds(column Column, lower, upper float64) {
	m.setBounds("column", m.columns, int(column), lower, upper)
}

// SetRowBounds changes the bounds of a constraint.
func (m *Model) SetRowBounds(row Row, lower, upper float64) {
	m.setBounds("row", m.rows, int(row), lower, upper)
}

func (m *Model) setBounds(what string, b bounds, index int, lower, upper float64) {
	switch {
	case !m.has(what, index, len(b.lower)):
	case !(lower < math.Inf(1) && upper > math.Inf(-1)): // also catches NaN
		m.fail("%s %d has the bounds [%v, %v]", what, index, lower, upper)
	default:
		b.lower[index], b.upper[index] = lower, upper
	}
}

func (m *Model) addCell(row Row, column Column, value float64) {
	switch {
	case !m.has("row", int(row), m.Rows()), !m.has("column", int(column), m.Columns()):
	case !finite(value):
		m.fail("row %d, column %d has the coefficient %v", row, column, value)
	case value != 0:
		m.cells = append(m.cells, cell{int32(row), int32(column), value})
	}
}

func (m *Model) has(what string, index, count int) bool {
	if index < 0 || index >= count {
		m.fail("there is no %s %d; the model has %d", what, index, count)
		return false
	}
	return true
}

func (m *Model) fail(format string, args ...any) {
	if m.err == nil {
		m.err = fmt.Errorf("lp: "+format, args...)
	}
}

// boundedBelow reports whether the variables' bounds alone keep the objective finite.
func (m *Model) boundedBelow() bool {
	for c, cost := range m.cost {
		if cost > 0 && !finite(m.columns.lower[c]) || cost < 0 && !finite(m.columns.upper[c]) {
			return false
		}
	}
	return true
}

func (b *bounds) grow() { b.lower, b.upper = append(b.lower, 0), append(b.upper, 0) }

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
