package main

import (
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/pipelines"
)

func TestTheBarFitsTheTerminalAndPlainLinesHaveNoEscapes(t *testing.T) {
	for width, want := range map[int]string{
		40: "\r██████████░░░░░░░░░░  50% [1] read 語料\x1b[K\r\x1b[K[1] read 語料庫.txt: finished earlier\n",
		0:  "[1] read 語料庫.txt: finished earlier\n",
	} {
		var out strings.Builder
		p := &progress{out: &out, width: width}
		p.show(pipelines.Progress{Stage: 1, Name: "read 語料庫.txt", Share: 0.5})
		p.show(pipelines.Progress{Stage: 1, Name: "read 語料庫.txt", Share: 1, Done: true, Note: "finished earlier"})
		if out.String() != want {
			t.Errorf("width %d: got %q, want %q", width, out.String(), want)
		}
	}
}
