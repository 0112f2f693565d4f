package store

import (
	"io/fs"
	"strconv"
	"syscall"
)

func stampOf(fi fs.FileInfo) string {
	return strconv.FormatInt(fi.Sys().(*syscall.Stat_t).Ctim.Nano(), 10)
}
