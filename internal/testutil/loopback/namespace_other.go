//go:build !linux

package loopback

import (
	"errors"
	"os/exec"
)

var errNotLinux = errors.New("only Linux has them")

func start(*exec.Cmd) error { return errNotLinux }

func bringUp() error { return errNotLinux }
