package corpus

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go"
	"github.com/ulikunitz/xz"

	"github.com/chunkbeam/chunkbeam/internal/corpus/unpack"
	"github.com/chunkbeam/chunkbeam/schemas"
)

const animals = "Dogs/NNS bark/VBP\nCats/NNS sleep/VBP"

// animalsBzip2 is animals as bzip2 packs it; Go has no writer for that.
const animalsBzip2 = "QlpoOTFBWSZTWcl/efcAAAXXgAAQQACcAUkAMozcACAAISqaYjDTUeIKBpoZGTE9LEHzoeFhDBI7FRG/eFajxu8+C7kinChIZL+8+4A="

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func compressed(kind string, data []byte) []byte {
	var buf bytes.Buffer
	var w io.WriteCloser
	switch kind {
	case "gzip":
		w = gzip.NewWriter(&buf)
	case "zstd":
		w = must(zstd.NewWriter(&buf))
	default:
		w = must(xz.WriterConfig{DictCap: 4096}.NewWriter(&buf))
	}
	must(must(w.Write(data)), w.Close())
	return buf.Bytes()
}

func zipped(files map[string]string) []byte {
	var buf bytes.Buffer
	w := zip.NewWriter(&buf)
	for _, name := range slices.Backward(slices.Sorted(maps.Keys(files))) {
		must(io.WriteString(must(w.Create(name)), files[name]))
	}
	must(0, w.Close())
	return buf.Bytes()
}

func tarred(files map[string]string) []byte {
	var buf bytes.Buffer
	w := tar.NewWriter(&buf)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		must(0, w.WriteHeader(&tar.Header{Name: name, Size: int64(len(files[name]))}))
		must(io.WriteString(w, files[name]))
	}
	must(0, w.Close())
	return buf.Bytes()
}

func containers(t testing.TB) map[string][]byte {
	data := []byte(animals + "\n")
	files := map[string]string{"c/a": "Dogs/NNS bark/VBP\n", "c/b.gz": string(compressed("gzip", []byte("Cats NNS\nsleep VBP\n")))}
	return map[string][]byte{
		"gz": compressed("gzip", data), "zst": compressed("zstd", data), "xz": compressed("xz", data),
		"bz2": must(base64.StdEncoding.DecodeString(animalsBzip2)),
		"zip": zipped(files), "tar": tarred(files), "tgz": compressed("gzip", tarred(files)),
		"zip.tar": tarred(map[string]string{"inner.zip": string(zipped(files))}),
		"parquet": written(t, "parquet", "", readText(t, Options{}, data).sentences),
	}
}

func TestContainersAreKnownByContent(t *testing.T) {
	for kind, data := range containers(t) {
		t.Run(kind, func(t *testing.T) {
			r, _ := sameInShards(t, Options{}, writeFile(t, t.TempDir(), "corpus", data), 1)
			r.want(t, animals, 0)
		})
	}
	joined := append(compressed("gzip", []byte(animals[:20])), compressed("gzip", []byte(animals[20:]))...)
	readText(t, Options{}, joined).want(t, animals, 0)
}

func TestCutOrDamagedFilesNeverPassAsShorter(t *testing.T) {
	for kind, data := range containers(t) {
		dir := t.TempDir()
		step := 1 + len(data)/300
		if testing.Short() {
			step *= 16
		}
		for i := 0; i < len(data); i += step {
			flipped := slices.Clone(data)
			flipped[i] ^= 0x10
			for how, bad := range map[string][]byte{"cut": data[:i], "flipped": flipped} {
				// Tar has no checksum of its content, nor Parquet of its footer.
				if how == "flipped" && (strings.HasSuffix(kind, "tar") || kind == "parquet") {
					continue
				}
				writeFile(t, dir, "corpus."+kind, bad)
				if r, err := tryRead(t, Options{}, 1<<40, dir); err == nil && len(r.String()) != len(animals) {
					t.Errorf("%s %s at byte %d of %d gives %q, %+v", kind, how, i, len(data), r, r.reports)
				}
			}
		}
	}
}

func TestExpansionIsBounded(t *testing.T) {
	if testing.Short() {
		t.Skip("expands 256 MiB")
	}
	frame := compressed("zstd", bytes.Repeat([]byte(strings.Repeat("w", 4000)+"/NN\n"), 1<<10))
	layout := must(Plan(t.Context(), []string{writeFile(t, t.TempDir(), "bomb", bytes.Repeat(frame, 1000))}, Options{}, 0))
	if _, err := Read(t.Context(), layout.Shards[0], Options{}, Visitor{}); !errors.Is(err, unpack.ErrExpansion) {
		t.Errorf("got %v", err)
	}
	nested := []byte(animals)
	for range maxNesting + 1 {
		nested = compressed("gzip", nested)
	}
	wantError(t, Options{}, writeFile(t, t.TempDir(), "nested", nested), "within one another")
}

func TestOtherFilesArePassedOverAndListed(t *testing.T) {
	files := map[string]string{
		"README": "Example/NN text/NN\n", "cats.txt": "a news\n", "LICENSE.txt": "Free.", ".hidden/x": animals, "__MACOSX/._a": "x",
		"a": "Dogs/NNS bark/VBP\n", "a~": animals, "logo.png": "\x89PNG\x00\x00\x00\x01\x02\x03",
		"notes": "Some plain words here.\n", "void": "", "z/faulty": "Cats/NNS sleep/VBP\nHens lay/VBP\n",
	}
	dir := t.TempDir()
	for name, content := range files {
		writeFile(t, dir, name, content)
	}
	packed := t.TempDir()
	for _, input := range []string{dir, writeFile(t, packed, "c.zip", zipped(files)), writeFile(t, packed, "c.tar", tarred(files))} {
		r, _ := sameInShards(t, Options{}, input, 1)
		r.want(t, animals, 1)
		skipped := slices.DeleteFunc(r.reports, func(r Report) bool { return r.Skipped == "" })
		if len(skipped) != len(files)-2 || r.sentences[0].Source != input+"/a" {
			t.Errorf("%s: first source %s, passed over %+v", input, r.sentences[0].Source, skipped)
		}
	}
	read(t, Options{}, filepath.Join(dir, "*")).want(t, animals, 1)
	wantError(t, Options{}, filepath.Join(dir, "logo.png"), "binary")
}

func TestNames(t *testing.T) {
	t.Chdir(t.TempDir())
	abs := must(filepath.Abs(writeFile(t, ".", "d/a[1].txt", animals)))
	r := read(t, Options{}, "d/a[1].txt", abs, "d", "d/*.txt", "**/*.txt")
	if r.want(t, animals, 0); r.sentences[0].Source != "d/a[1].txt" {
		t.Errorf("source is %s", r.sentences[0].Source)
	}
	layout := must(Plan(t.Context(), []string{"d"}, Options{}, 0))
	if layout.Shards[0].Pieces[0].Path != abs || layout.Files[0].Path != abs {
		t.Errorf("layout is %+v", layout)
	}
	wantError(t, Options{}, "missing.txt", "missing.txt", "no such file")
	wantError(t, Options{}, "d/*.pos", "d/*.pos", "no file matches")
}

func TestOutputFolders(t *testing.T) {
	root := t.TempDir()
	dir := filepath.Join(root, "out")
	writeFile(t, dir, "_work/0", "x")
	writeFile(t, dir, "sentences/part-1.txt", "Cats/NNS sleep/VBP\n")
	writeFile(t, dir, "sentences/part-2.txt", "Dogs/NNS bark/VBP\n")
	writeFile(t, dir, "sentences/stale.txt", animals)
	wantError(t, Options{}, dir, "not finished")

	manifest := func(version int, parts string) {
		writeFile(t, dir, "manifest.json", fmt.Sprintf(`{"format_version": %d, "command": "count", "parts": [%s]}`, version, parts))
	}
	manifest(1, `"rejects/part-0.parquet", "sentences/part-2.txt", "sentences/part-1.txt"`)
	read(t, Options{Format: "penn", Encoding: "utf-16"}, dir).want(t, animals, 0)
	if r := read(t, Options{}, root); len(r.sentences) != 0 || len(r.reports) != 1 {
		t.Errorf("an output within a folder gives %+v", r.reports)
	}
	manifest(1, `"sentences/part-3.txt"`)
	wantError(t, Options{}, dir, "part-3.txt", "missing")
	manifest(1, "")
	wantError(t, Options{}, dir, "no sentences")
	manifest(schemas.FormatVersion+1, "")
	wantError(t, Options{}, dir, "upgrade")
	manifest(1, "{")
	wantError(t, Options{}, dir, "damaged")
}

func TestHuggingFaceClassNumbers(t *testing.T) {
	const features = `{"features": {"pos_tags": {"feature": {"names": ["NNS", "VBP"]}},
		"chunk_tags": {"feature": {"names": ["O", "B-NP"]}}}}`
	type row struct {
		ID     string   `parquet:"id,optional"`
		Tokens []string `parquet:"tokens,list,optional"`
		Tags   []int64  `parquet:"pos_tags,list"`
		Chunks []int32  `parquet:"chunk_tags,list"`
	}
	table := func(options ...parquet.WriterOption) []byte {
		var buf bytes.Buffer
		rows := []row{{"0", []string{"x"}, []int64{7}, []int32{0}}, {"1", []string{"Dogs", "bark"}, []int64{0, 1}, []int32{1, 0}}}
		must(0, parquet.Write(&buf, rows, options...))
		return buf.Bytes()
	}
	const want = "1: [NP Dogs/NNS ] bark/VBP"
	r := readText(t, Options{}, table(parquet.KeyValueMetadata("huggingface", `{"info": `+features+`}`)))
	if r.want(t, want, 1); r.sentences[0].Offset != 1 || r.sentences[0].Method != schemas.MethodGold {
		t.Errorf("got %+v", r.sentences[0])
	}
	jsonl := `{"id": "0", "tokens": ["x"], "pos_tags": [7]}
{"id": "1", "tokens": ["Dogs", "bark"], "pos_tags": [0, 1], "chunk_tags": [1, 0]}`
	for _, data := range [][]byte{table(), []byte(jsonl)} {
		dir := t.TempDir()
		writeFile(t, dir, "data/train", data)
		wantError(t, Options{}, dir, "pos_tags", "dataset_info.json")
		writeFile(t, dir, "dataset_infos.json", `{"default": `+features+`}`)
		read(t, Options{}, dir).want(t, want, 1)
	}
}

func TestSmallFilesArePackedAndCheap(t *testing.T) {
	dir := t.TempDir()
	for i := range 200 {
		writeFile(t, dir, fmt.Sprint(i), animals)
	}
	layout := must(Plan(t.Context(), []string{dir}, Options{}, int64(100*len(animals))))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	reports := must(Read(t.Context(), layout.Shards[0], Options{}, Visitor{}))
	runtime.ReadMemStats(&after)
	// The bound leaves room for the race detector, under which pools drop buffers.
	if each := (after.TotalAlloc - before.TotalAlloc) / 100; len(layout.Shards) != 2 || len(reports) != 100 || each > 400<<10 {
		t.Errorf("%d shards, %d reports, %d bytes for each file", len(layout.Shards), len(reports), each)
	}
}

func TestReadingStops(t *testing.T) {
	for kind, data := range containers(t) {
		shard := must(Plan(t.Context(), []string{writeFile(t, t.TempDir(), "corpus", data)}, Options{}, 0)).Shards[0]
		stop, calls := errors.New("enough"), 0
		_, err := Read(t.Context(), shard, Options{}, Visitor{Sentence: func(*schemas.Sentence, int64) error { calls++; return stop }})
		if !errors.Is(err, stop) || err.Error() != stop.Error() || calls != 1 {
			t.Errorf("%s: %d calls, then %v", kind, calls, err)
		}
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		if _, err := Read(ctx, shard, Options{}, Visitor{}); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: cancelling gives %v", kind, err)
		}
	}
}
