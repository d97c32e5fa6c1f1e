package eptas_test

import (
	"context"
	"fmt"
	"log"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/eptas"
)

func ExampleSolve() {
	risky := robsched.Job{Nominal: []int64{1}, Deviation: []int64{10}}
	safe := robsched.Job{Nominal: []int64{6}}
	in, err := robsched.New(robsched.Spec{Gamma: 1, Machines: make([]robsched.Machine, 2), Jobs: []robsched.Job{risky, risky, safe, safe}})
	if err != nil {
		log.Fatal(err)
	}
	result, err := eptas.Solve(context.Background(), in, robsched.Options{Epsilon: 0.25})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("makespan", result.Makespan, "within", result.Guarantee, "of the optimum")
	// Output: makespan 12 within 1.25 of the optimum
}

func ExampleFitCapacities() {
	in, err := robsched.New(robsched.Spec{Machines: make([]robsched.Machine, 2), Jobs: []robsched.Job{
		{Nominal: []int64{40, 70}}, {Nominal: []int64{50, 30}}, {Nominal: []int64{60, 90}},
	}})
	if err != nil {
		log.Fatal(err)
	}
	for _, first := range []int64{100, 70} {
		capacities := []robsched.Time{robsched.NewTime(first, 1), robsched.NewTime(30, 1)}
		fit, err := eptas.FitCapacities(context.Background(), in, capacities, robsched.Options{Epsilon: 0.1})
		if err != nil {
			log.Fatal(err)
		}
		if fit.Schedule == nil {
			fmt.Println(capacities, "are too small; proof:", fit.Rejection)
		} else {
			fmt.Println(capacities, "take", fit.Schedule)
		}
	}
	// Output:
	// [100 30] take [0 1 0]
	// [70 30] are too small; proof: exact
}
