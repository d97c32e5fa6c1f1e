package cli

import (
	"errors"
	"io"

	"github.com/robsched/robsched"
)

func writeMPS(io.Writer, *robsched.Instance) error { return errors.New("not part of this build") }
func writeLP(io.Writer, *robsched.Instance) error  { return errors.New("not part of this build") }
