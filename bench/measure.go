package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
	"github.com/chunkbeam/chunkbeam/internal/score"
	"github.com/chunkbeam/chunkbeam/pipelines"
)

type bench struct {
	corpora, work, binary string
	releaseBinary, cases  string
	sentences             int
	missed                int
}

// failure ends the run; main turns it into an error.
type failure struct{ error }

func check(err error) {
	if err != nil {
		panic(failure{err})
	}
}

func must[T any](v T, err error) T {
	check(err)
	return v
}

func (b *bench) corpus(name string) string { return filepath.Join(b.corpora, name) }
func (b *bench) path(name string) string   { return filepath.Join(b.work, name) }

// measured is one run of a command, from its start to its exit.
type measured struct {
	seconds, cpuSeconds float64
	megabytes           int // peak resident memory of its largest process
	stdout              []byte
}

// measure runs a command under GNU time. A child's own peak would include this
// process's, which holds corpora.
func measure(command ...string) measured {
	usage := must(os.CreateTemp("", "usage"))
	defer func() { _ = os.Remove(usage.Name()) }()
	check(usage.Close())
	cmd := exec.Command("time", append([]string{"-f", "%M", "-o", usage.Name()}, command...)...)
	var stdout, stderr bytes.Buffer
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	started := time.Now()
	if err := cmd.Run(); err != nil {
		check(fmt.Errorf("%s: %w\n%s", strings.Join(command, " "), err, stderr.Bytes()))
	}
	seconds := time.Since(started).Seconds()
	kilobytes := must(strconv.Atoi(strings.TrimSpace(string(must(os.ReadFile(usage.Name()))))))
	return measured{seconds, (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds(), kilobytes >> 10, stdout.Bytes()}
}

// inTurn runs some jobs three times, in turn, and returns the middle run of each.
func inTurn(jobs ...func() measured) (medians []measured) {
	runs := make([][]measured, len(jobs))
	for range 3 {
		for i, job := range jobs {
			runs[i] = append(runs[i], job())
		}
	}
	for _, three := range runs {
		slices.SortFunc(three, func(a, b measured) int { return cmp.Compare(a.seconds, b.seconds) })
		medians = append(medians, three[1])
	}
	return medians
}

func median(job func() measured) measured { return inTurn(job)[0] }

func decode[T any](m measured) (v T) {
	check(json.Unmarshal(m.stdout, &v))
	return v
}

func (m measured) summary() pipelines.Summary { return decode[pipelines.Summary](m) }

// job runs chunkbeam into a new folder of the given name.
func (b *bench) job(out string, args ...string) measured { return b.jobUnder(nil, out, args) }

// jobOnOneCore is job with the whole process held to one core.
func (b *bench) jobOnOneCore(out string, args ...string) measured {
	return b.jobUnder([]string{"taskset", "-c", "0"}, out, args)
}

func (b *bench) jobUnder(prefix []string, out string, args []string) measured {
	check(os.RemoveAll(b.path(out)))
	return measure(slices.Concat(prefix, []string{b.binary}, args, []string{"--out", b.path(out), "--json", "--quiet"})...)
}

// bracket is the job that applies a model of the work folder.
func (b *bench) bracket(out, input, model string, args ...string) measured {
	return b.job(out, append([]string{"bracket", input, "--model", b.path(model)}, args...)...)
}

// export returns a corpus in a text format.
func (b *bench) export(corpus, as string) []byte {
	return measure(b.binary, "convert", corpus, "--as", as, "--quiet", "--out", "-").stdout
}

// write makes a file in the work folder, and returns its path.
func (b *bench) write(name string, text []byte) string {
	check(os.WriteFile(b.path(name), text, 0o666))
	return b.path(name)
}

// repeatTagged writes a corpus so many times over as tagged text, and returns the path.
func (b *bench) repeatTagged(corpus string, times int) string {
	return b.write("text.txt", bytes.Repeat(b.export(corpus, "tagged"), times))
}

func (b *bench) evaluate(gold, predicted string) score.Summary {
	return decode[score.Summary](measure(b.binary, "evaluate", "--json", "--quiet", "--gold", gold, "--predicted", b.path(predicted)))
}

// test brackets a gold corpus with the named model, and scores it.
func (b *bench) test(model, gold string, args ...string) score.Summary {
	b.bracket("predicted", gold, model, args...)
	return b.evaluate(gold, "predicted")
}

// testRaw brackets the running text of a gold corpus with the last model trained, and scores it.
func (b *bench) testRaw(gold string, args ...string) score.Summary {
	b.bracket("predicted", b.write("raw.txt", plainText(gold, "")), "model", append(args, "--format", "raw")...)
	return b.evaluate(gold, "predicted")
}

// peerTimes is the line of JSON that each peer's driver prints.
type peerTimes struct {
	Train      float64 `json:"train_seconds"`
	Decode     float64 `json:"decode_seconds"`
	Tokens     float64 `json:"tokens"`
	Characters float64 `json:"characters"`
}

func peer(name string, args ...string) measured {
	return measure(append([]string{"python3", filepath.Join("bench", "peers", name+"_peer.py")}, args...)...)
}

// atLeast and atMost show a figure with its target, and count a miss.
func (b *bench) atLeast(got, target float64) string {
	return b.withTarget(got, "≥", target, got >= target)
}
func (b *bench) atMost(got, target float64) string {
	return b.withTarget(got, "≤", target, got <= target)
}

// atLeastIf is atLeast in a row that has the target, and otherwise the bare figure.
func (b *bench) atLeastIf(hasTarget bool, got, target float64) any {
	if hasTarget {
		return b.atLeast(got, target)
	}
	return got
}

func (b *bench) withTarget(got float64, sign string, target float64, met bool) string {
	text := fmt.Sprintf("%.2f (target %s %g)", got, sign, target)
	if !met {
		b.missed++
		text += " MISSED"
	}
	return text
}

// memory shows a run's peak, which must stay under a gigabyte.
func (b *bench) memory(m measured) string {
	if m.megabytes >= 1000 {
		b.missed++
		return fmt.Sprintf("%d MISSED", m.megabytes)
	}
	return fmt.Sprint(m.megabytes)
}

func show(t texttable.Table) { fmt.Print(t.Markdown()) }
