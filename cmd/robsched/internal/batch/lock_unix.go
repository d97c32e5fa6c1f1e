//go:build unix

package batch

import (
	"errors"
	"os"
	"syscall"
)

// lockedByAnother takes a lock on f that ends with the process. Some cluster
// file systems have no locks; work then goes on without one.
func lockedByAnother(f *os.File) bool {
	return errors.Is(syscall.Flock(int(f.Fd()), syscall.LOCK_EX|syscall.LOCK_NB), syscall.EWOULDBLOCK)
}
