//go:build !(linux || darwin || freebsd || netbsd || openbsd)

package outdir

import "errors"

func lockFolder(string) (func(), error) { return nil, errors.ErrUnsupported }
