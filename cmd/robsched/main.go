// Command robsched schedules jobs on parallel machines when any gamma of them
// may overrun. Run "robsched --help" for its commands.
package main

import (
	"os"

	"github.com/robsched/robsched/cmd/robsched/internal/cli"
)

func main() {
	os.Exit(cli.Main(os.Args[1:]))
}
