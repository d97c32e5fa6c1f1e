//go:build unix

package external

import (
	"os/exec"
	"syscall"
)

// start runs cmd in a process group of its own, which endAll kills.
func start(cmd *exec.Cmd) (endAll func(), err error) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	endAll = func() { _ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) } // fails only if none is left
	cmd.Cancel = func() error {
		endAll()
		return cmd.Process.Kill() // it may have left the group
	}
	return endAll, cmd.Start()
}
