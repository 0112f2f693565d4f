//go:build unix

package main

import (
	"context"
	"os"

	"golang.org/x/sys/unix"
)

// watchReader calls gone when a pipe loses its reader, which a write would show only at the next hit.
func watchReader(ctx context.Context, pipe *os.File, gone func()) {
	const pollMilliseconds = 100
	watched := []unix.PollFd{{Fd: int32(pipe.Fd())}}
	for ctx.Err() == nil {
		if n, _ := unix.Poll(watched, pollMilliseconds); n > 0 {
			if watched[0].Revents&(unix.POLLERR|unix.POLLHUP) != 0 {
				gone()
			}
			return
		}
	}
}
