package milp_test

import (
	"context"
	"fmt"
	"log"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/milp"
)

// The two risky jobs belong together, since only one of them can overrun.
func ExampleCertify() {
	in, err := robsched.New(robsched.Spec{
		Gamma:    1,
		Machines: make([]robsched.Machine, 2),
		Jobs: []robsched.Job{
			{Nominal: []int64{1}, Deviation: []int64{10}},
			{Nominal: []int64{1}, Deviation: []int64{10}},
			{Nominal: []int64{6}},
			{Nominal: []int64{6}},
		},
	})
	if err != nil {
		log.Fatal(err)
	}
	ctx := context.Background()
	result, certificate, err := milp.Certify(ctx, in, robsched.Options{})
	if err != nil {
		log.Fatal(err)
	}
	bound, err := certificate.Check(ctx, in)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("makespan", result.Makespan, "with", result.Schedule, "- proven bound", bound)
	// Output: makespan 12 with [0 0 1 1] - proven bound 12
}
