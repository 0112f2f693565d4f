//go:build !unix

package main

import (
	"context"
	"os"
)

// watchReader leaves it to the next write to find that a pipe has lost its reader.
func watchReader(context.Context, *os.File, func()) {}
