package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"golang.org/x/term"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/pipelines"
)

// lineEvery is how often a stage reports where there is no terminal to redraw.
const lineEvery = 5 * time.Second

// progress shows stages as a bar on a terminal, and otherwise as plain lines.
type progress struct {
	out     io.Writer
	width   int // of the terminal; 0 if there is none
	stage   int
	started time.Time
	printed time.Time
	drawn   bool
}

func newProgress(out io.Writer, mayDraw bool) *progress {
	p := &progress{out: out}
	if f, ok := out.(*os.File); ok && mayDraw && os.Getenv("TERM") != "dumb" && term.IsTerminal(int(f.Fd())) {
		width, _, _ := term.GetSize(int(f.Fd()))
		p.width = cmp.Or(width, 80)
	}
	return p
}

func (p *progress) write(text string) { _, _ = io.WriteString(p.out, text) } // progress is not worth failing for

func (p *progress) show(at pipelines.Progress) {
	now := time.Now()
	if at.Stage != p.stage {
		p.stage, p.started, p.printed = at.Stage, now, now
	}
	name := fmt.Sprintf("[%d] %s", at.Stage, texttable.Escape(at.Name))
	at.Note = texttable.Escape(at.Note)
	switch {
	case at.Done:
		p.clear()
		p.stage = 0
		elapsed := fmt.Sprintf("%.1f s", now.Sub(p.started).Seconds())
		p.write(name + ": " + cmp.Or(at.Note, elapsed) + "\n")
	case p.width > 0:
		const cells = 20
		full := int(at.Share * cells)
		line := fmt.Sprintf("%s%s %3.0f%% %s  %s", strings.Repeat("█", full), strings.Repeat("░", cells-full), 100*at.Share, name, at.Note)
		p.write("\r" + fit(line, p.width-1) + "\x1b[K")
		p.drawn = true
	case now.Sub(p.printed) >= lineEvery:
		p.printed = now
		p.write(strings.TrimSpace(fmt.Sprintf("%s: %.0f%% %s", name, 100*at.Share, at.Note)) + "\n")
	}
}

// fit cuts a line so that it cannot wrap, counting CJK characters twice.
func fit(line string, width int) string {
	for i, r := range line {
		width -= texttable.Width(string(r))
		if width < 0 {
			return line[:i]
		}
	}
	return line
}

// clear removes the bar, if it is showing.
func (p *progress) clear() {
	if p.drawn {
		p.write("\r\x1b[K")
		p.drawn = false
	}
}
