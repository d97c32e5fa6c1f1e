package lp_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/robsched/robsched/lp"
)

// The most valuable items that weigh at most 10 together.
func ExampleSolve() {
	var m lp.Model
	weight := m.AddRow(math.Inf(-1), 10)
	for _, item := range []struct{ value, weight float64 }{{10, 6}, {7, 5}, {6, 5}} {
		m.AddInteger(-item.value, 0, 1, lp.Entry{Row: weight, Value: item.weight})
	}
	solution, err := lp.Solve(context.Background(), &m, lp.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s %.0f\n", solution.Status, -solution.Objective)
	// Output: optimal 13
}

// One step of column generation: the duals show that a column is worth adding.
func ExampleSolver() {
	var m lp.Model
	a, b := m.AddRow(1, math.Inf(1)), m.AddRow(1, math.Inf(1))
	m.AddColumn(1, 0, math.Inf(1), lp.Entry{Row: a, Value: 1})
	m.AddColumn(1, 0, math.Inf(1), lp.Entry{Row: b, Value: 1})
	solver := lp.NewSolver(&m)
	defer solver.Close()
	for {
		solution, err := solver.Solve(context.Background(), lp.Options{})
		if err != nil {
			fmt.Println(err)
			return
		}
		fmt.Println(solution.Objective)
		if reducedCost := 1 - solution.Duals[a] - solution.Duals[b]; reducedCost > -1e-9 {
			return
		}
		m.AddColumn(1, 0, math.Inf(1), lp.Entry{Row: a, Value: 1}, lp.Entry{Row: b, Value: 1})
	}
	// Output:
	// 2
	// 1
}
