// Command bench measures chunkbeam beside its peers, in one run on one machine,
// and prints Markdown tables. Run it from the root of the repository:
//
//	go run ./bench [-corpora DIR] [-work DIR] [SUITE...]
//
// A target is a ratio to a peer in the same run. A missed one is marked, and
// makes the exit code 1.
package main

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
)

type suite struct {
	name string
	run  func(*bench)
}

var suites = []suite{
	{"speed", speed}, {"learners", learners}, {"chinese", chinese}, {"raw", rawText},
	{"precision", precision}, {"votes", votes}, {"scale", scale},
	{"same", same}, {"release", againstRelease}, {"review", reviewMemory}, {"taught", taught}, {"real-input", realInput},
	{"store", slowStore}, {"queries", queries}, {"papers", papers}, {"builtin", builtin}, {"trees", trees},
}

func main() {
	b := &bench{}
	flag.StringVar(&b.corpora, "corpora", cmp.Or(os.Getenv("CHUNKBEAM_CORPORA"), "../shared/corpora"), "folder of the public corpora")
	flag.StringVar(&b.work, "work", "", "folder for inputs and outputs, which is kept (default a temporary one)")
	flag.StringVar(&b.binary, "binary", "", "chunkbeam to measure (default built from this tree)")
	flag.StringVar(&b.releaseBinary, "release-binary", "", "the last release (default built from the history)")
	flag.StringVar(&b.cases, "cases", "", "regular expression for the names of the cases that the suite same runs (default all)")
	flag.IntVar(&b.sentences, "sentences", 1_000_000, "size of the generated corpora; the scale suite also takes ten times as many")
	flag.Parse()
	if err := b.main(flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func (b *bench) main(names []string) (err error) {
	for _, name := range names {
		if !slices.ContainsFunc(suites, func(s suite) bool { return s.name == name }) {
			return fmt.Errorf("unknown suite %q (see bench/README.md)", name)
		}
	}
	if b.work == "" {
		b.work, err = os.MkdirTemp("", "chunkbeam-bench-")
		if err != nil {
			return err
		}
		defer func() { _ = os.RemoveAll(b.work) }()
	}
	defer func() {
		if p := recover(); p != nil {
			f, ours := p.(failure)
			if !ours {
				panic(p)
			}
			err = f.error
		}
	}()
	check(os.MkdirAll(b.work, 0o777))
	if b.binary == "" {
		b.binary = filepath.Join(b.work, "chunkbeam")
		measure("go", "build", "-o", b.binary, "./cmd/chunkbeam")
	}
	fmt.Printf("%s/%s, %d cores, %s\n\n", runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), runtime.Version())
	for _, s := range suites {
		if len(names) == 0 || slices.Contains(names, s.name) {
			s.run(b)
		}
	}
	if b.missed > 0 {
		return fmt.Errorf("%d targets were missed", b.missed)
	}
	return nil
}
