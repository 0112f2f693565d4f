//go:build !linux && !darwin

package store

import "io/fs"

func stampOf(fs.FileInfo) string { return "" }
