package milp

import (
	"io"

	"github.com/robsched/robsched"
	"github.com/robsched/robsched/milp/internal/compact"
)

// WriteMPS writes the model behind [Compact] as free-format MPS, for another
// solver. Its comment lines say how the objective gives the makespan. The model
// is streamed, so memory does not grow with the size of the file.
func WriteMPS(w io.Writer, in *robsched.Instance) error { return compact.WriteMPS(w, in) }

// WriteLP is like [WriteMPS] for the CPLEX LP format.
func WriteLP(w io.Writer, in *robsched.Instance) error { return compact.WriteLP(w, in) }
