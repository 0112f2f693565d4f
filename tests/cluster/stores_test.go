package cluster

import (
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/store"
	"github.com/chunkbeam/chunkbeam/internal/testutil/fakecloud"
)

func TestObjectStores(t *testing.T) {
	fakecloud.GCS(t, nil)
	fakecloud.S3(t, nil)
	// Small shards make ranged reads of the input, and convert of the Parquet parts.
	jobs := func(t *testing.T, root string) {
		treebank, _, _ := copyFixtures(t, root+"/in")
		succeed(t, "train", treebank, "--method", "btm,ngram", "--shard-size", "4KB", "--out", root+"/model")
		succeed(t, "bracket", root+"/in/*.txt", "--model", root+"/model", "--shard-size", "512", "--out", root+"/bracketed")
		succeed(t, "convert", root+"/bracketed", "--as", "conll", "--shard-size", "1MB", "--out", root+"/text")
	}
	local := t.TempDir()
	jobs(t, local)
	for _, scheme := range []string{"gs", "s3"} {
		t.Run(scheme, func(t *testing.T) {
			root := scheme + "://" + fakecloud.Bucket + "/work"
			jobs(t, root)
			wantSameFiles(t, root+"/model", local+"/model")
			if got, want := text(t, root+"/text"), text(t, local+"/text"); got != want || want == "" {
				t.Errorf("the sentences are\n%s\nand on a local disk\n%s", got, want)
			}
			start(t, "count", scheme+"://typo/in", "--out", "counts").wantFailure(t, 1, "there is no bucket typo")
			start(t, "count", root+"/in", "--out", root+"/model").wantFailure(t, 1, "--overwrite")
		})
	}
}

// text joins the parts of a job's sentences.
func text(t *testing.T, dir string) (all string) {
	parts, err := store.List(t.Context(), dir+"/sentences")
	check(t, err)
	for _, part := range parts {
		data, err := store.ReadFile(t.Context(), part.Path)
		check(t, err)
		all += string(data)
	}
	return all
}
