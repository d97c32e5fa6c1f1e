package approx_test

import (
	"context"
	"fmt"
	"log"
	"slices"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/approx"
)

func ExampleLST() {
	in, err := robsched.New(robsched.Spec{
		Gamma:    1,
		Machines: make([]robsched.Machine, 2),
		Jobs: []robsched.Job{
			{Nominal: []int64{2, 9}, Deviation: []int64{3, 1}},
			{Nominal: []int64{8, 3}, Deviation: []int64{2, 4}},
			{Nominal: []int64{1, robsched.Forbidden}},
		},
	})
	if err != nil {
		log.Fatal(err)
	}
	result, err := approx.LST(context.Background(), in, robsched.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Schedule, "takes", result.Makespan, "with ratio", result.Guarantee)
	// Output: [0 1 0] takes 7 with ratio 3
}

// Graham's list scheduling has ratio 2 on classical identical machines, so the
// reduction makes it a 3-approximation for robust ones.
func ExampleReduce() {
	graham := func(_ context.Context, in *robsched.Instance, _ robsched.Options) (*robsched.Result, error) {
		loads := make([]int64, in.Machines())
		schedule := make(robsched.Schedule, in.Jobs())
		for job := range schedule {
			machine := slices.Index(loads, slices.Min(loads))
			schedule[job] = machine
			loads[machine] += in.Nominal(machine, job)
		}
		return &robsched.Result{Schedule: schedule}, nil
	}

	risky := robsched.Job{Nominal: []int64{1}, Deviation: []int64{10}}
	safe := robsched.Job{Nominal: []int64{6}}
	in, err := robsched.New(robsched.Spec{Gamma: 1, Machines: make([]robsched.Machine, 2), Jobs: []robsched.Job{risky, risky, safe, safe}})
	if err != nil {
		log.Fatal(err)
	}
	result, err := approx.Reduce(graham, 2)(context.Background(), in, robsched.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("makespan", result.Makespan, "bound", result.LowerBound, "ratio", result.Guarantee)
	// Output: makespan 17 bound 12 ratio 3
}
