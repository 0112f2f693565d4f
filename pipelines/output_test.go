package pipelines_test

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/pipelines"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// parsedText returns CoNLL-U in documents of 7 sentences, one of which cannot be read.
func parsedText(sentences int) (text string) {
	for i := range sentences {
		if i%7 == 0 {
			text += fmt.Sprintf("# newdoc id = d<%d\r\n", i/7)
		}
		verb := 3
		if i == 100 {
			verb = 4
		}
		text += fmt.Sprintf("# sent_id = %d\r\n1\tThe\tthe\tDT\t_\t_\t_\t_\t_\t_\r\n2\t=dog&%d\tdog\tNN\t_\t_\t_\t_\t_\tA=b\r\n"+
			"%d\tbarks\tbark\tVBZ\t_\t_\t_\t_\t_\t_\r\n\r\n", i, i, verb)
	}
	return text
}

func withoutChunks(text string) string {
	text = regexp.MustCompile(`\tChunk=[^\r\n]*`).ReplaceAllString(text, "\t_")
	return regexp.MustCompile(`\|Chunk=[^\r\n]*`).ReplaceAllString(text, "")
}

func TestFilesComeBackUnderTheirNames(t *testing.T) {
	text, dir := parsedText(150), t.TempDir()
	var packed, archive bytes.Buffer
	z, a := gzip.NewWriter(&packed), zip.NewWriter(&archive)
	must(io.WriteString(z, text))(t)
	must(io.WriteString(must(a.Create("../../c.conllu"))(t), text))(t)
	must(0, errors.Join(z.Close(), a.Close(), os.Mkdir(filepath.Join(dir, "sub"), 0o700)))(t)
	for name, data := range map[string][]byte{"a.conllu": []byte(text), "b.conllu.gz": packed.Bytes(), "c.zip": archive.Bytes()} {
		must(0, os.WriteFile(filepath.Join(dir, "sub", name), data, 0o600))(t)
	}
	o := pipelines.BracketOptions{Input: files(dir), Model: train(t, fixture("english/treebank.mrg"), pipelines.Training{Folds: -1})}
	o.As = "input"
	var first string
	for _, shardSize := range []int64{900, 0} { // the second job reads the first one's output
		o.ShardSize, o.Output = shardSize, newOutput(t)
		must(pipelines.Bracket(t.Context(), o))(t)
		for _, name := range []string{"a.conllu", "b.conllu.gz", "c.zip/c.conllu"} {
			got := must(os.ReadFile(filepath.Join(o.Output.Dir, "sentences", "sub", name)))(t)
			if strings.HasSuffix(name, ".gz") {
				got = must(io.ReadAll(must(gzip.NewReader(bytes.NewReader(got)))(t)))(t)
			}
			if first == "" {
				first = string(got)
			}
			if string(got) != first || withoutChunks(first) != text || strings.Count(first, "Chunk=") != 149*3 {
				t.Fatalf("%s, in shards of %d:\n%.600s", name, shardSize, got)
			}
		}
		o.Input = files(o.Output.Dir)
	}

	var printed strings.Builder
	o.Input, o.Output, o.Stdin, o.Stdout = files("-"), pipelines.Output{Dir: "-"}, &packed, &printed
	if must(pipelines.Bracket(t.Context(), o))(t); printed.String() != first {
		t.Errorf("printed\n%.600s", printed.String())
	}
	o.Input, o.Output = fixture("english/tagged.txt"), newOutput(t)
	_, err := pipelines.Bracket(t.Context(), o)
	if wantError(t, err, "tagged.txt", "no room", "--as brackets"); !errors.Is(err, pipelines.ErrUsage) {
		t.Errorf("%v is no error of usage", err)
	}
}

func converted(t *testing.T, o pipelines.ConvertOptions) string {
	t.Helper()
	var printed strings.Builder
	o.Output, o.Stdout = pipelines.Output{Dir: "-"}, &printed
	must(pipelines.Convert(t.Context(), o))(t)
	return printed.String()
}

func TestPrintedFilesAndSamplesDoNotDependOnShards(t *testing.T) {
	o := pipelines.ConvertOptions{Input: files(write(t, "a.conllu", parsedText(150)))}
	for _, o.As = range []string{"conllu", "vrt", "csv", "input"} {
		for _, o.Sample = range []int{0, 20} {
			o.ShardSize = 0
			whole := converted(t, o)
			if o.ShardSize = 1500; converted(t, o) != whole {
				t.Errorf("%s, --sample %d: shards change the output", o.As, o.Sample)
			}
			if n := strings.Count(whole, "barks"); o.Sample > 0 && n != o.Sample*(1+strings.Count(o.As, "conllu")) { // it has "# text" too
				t.Errorf("%s: the sample has %d verbs", o.As, n)
			}
		}
	}
	sample := converted(t, o)
	if o.Seed = 1; converted(t, o) == sample {
		t.Error("the seed changes nothing")
	}
	o.As, o.Output = "", newOutput(t)
	summary := must(pipelines.Convert(t.Context(), o))(t)
	if rows := rowsOf[schemas.Sentence](t, o.Output.Dir, "sentences"); len(rows) != 20 || summary.Written != 20 || summary.Tokens != 60 {
		t.Errorf("%d rows, and %+v", len(rows), summary)
	}
}

func TestOtherProgramsReadOurText(t *testing.T) {
	if err := exec.Command("python3", "-c", "import conllu").Run(); err != nil && os.Getenv("CI") == "" {
		t.Skip("needs python3 with conllu")
	}
	o := pipelines.ConvertOptions{Input: files(write(t, "a.conllu", parsedText(20)))}
	for as, script := range map[string]string{
		"conllu": "import conllu; print(conllu.parse(text)[19][1]['form'])",
		"vrt":    "import xml.etree.ElementTree as e; print(e.fromstring(text).findall('text/s')[19].text.split()[3])",
		"csv":    `import csv; print(list(csv.DictReader(text.splitlines()))[58]['word'].removeprefix("'"))`,
	} {
		o.As = as
		cmd := exec.Command("python3", "-c", "import sys; text = sys.stdin.buffer.read().decode('utf-8-sig'); "+script)
		cmd.Stdin = strings.NewReader(converted(t, o))
		if got, err := cmd.CombinedOutput(); strings.TrimSpace(string(got)) != "=dog&19" {
			t.Errorf("%s: %s (error %v)", as, got, err)
		}
	}
}
