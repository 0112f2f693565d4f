//go:build linux || darwin || freebsd || netbsd || openbsd

package outdir

import (
	"errors"
	"os"
	"syscall"
)

// lockFolder takes a lock that the kernel drops when the process dies.
func lockFolder(dir string) (unlock func(), err error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	f, err := os.Open(dir)
	if err != nil {
		return nil, err
	}
	unlock = func() { _ = f.Close() }
	if err = syscall.Flock(int(f.Fd()), syscall.LOCK_EX|syscall.LOCK_NB); err == nil {
		return unlock, nil
	}
	unlock()
	if errors.Is(err, syscall.EWOULDBLOCK) {
		return nil, errBusy
	}
	return nil, errors.ErrUnsupported // as on some network file systems
}
