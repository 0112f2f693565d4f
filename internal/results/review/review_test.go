package review

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/schemas"
)

// sentence has one chunk over all its tags, or is declined if confidence is 0.
func sentence(offset int, tags string, confidence float64) *schemas.Sentence {
	s := &schemas.Sentence{Source: "a.txt", Offset: int64(offset), Words: strings.Fields(strings.ToLower(tags)), Tags: strings.Fields(tags)}
	if confidence > 0 {
		s.Method, s.Chunks = "crf", []schemas.Chunk{{End: len(s.Tags), Label: "NP", Confidence: confidence}}
	}
	return s
}

func TestSelectPrefersFrequentDoubtfulAndUnlike(t *testing.T) {
	var c Collector
	for _, kind := range []struct {
		tags       string
		confidence float64
		times      int
	}{
		{"A B C D E F", 0.5, 2},
		{"A B C D E G", 0.5, 1}, // like the first
		{"H I J K L M", 0.5, 1},
		{"N O P Q R S", 0.9, 1},
		{"T U V W X Y", 0.9999, 50},
		{"T U", 0, 9},
		{strings.Repeat("Z ", maxWords+1), 0, 50},
	} {
		for offset := range kind.times {
			c.Add(sentence(offset, kind.tags, kind.confidence))
		}
	}
	var got []string
	for _, row := range c.Select(10) {
		got = append(got, fmt.Sprint(row.Rank, row.Tags, row.StandsFor, " ", row.Reason))
	}
	want := []string{
		"1 [T U] 9 declined",
		"2 [A B C D E F] 2 doubtful: [NP a b c d e f] has confidence 0.50",
		"3 [H I J K L M] 1 doubtful: [NP h i j k l m] has confidence 0.50",
		"4 [A B C D E G] 1 doubtful: [NP a b c d e g] has confidence 0.50",
		"5 [N O P Q R S] 1 doubtful: [NP n o p q r s] has confidence 0.90",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s", strings.Join(got, "\n"))
	}
	if queue := new(Collector).Select(10); len(queue) != 0 {
		t.Errorf("an empty collector gives %v", queue)
	}
}

// randomCorpus has the pattern "A A A" in every tenth sentence.
func randomCorpus(n int) []*schemas.Sentence {
	r := rand.New(rand.NewPCG(1, 2))
	corpus := make([]*schemas.Sentence, n)
	for i := range corpus {
		tags := "A A A"
		if i%10 > 0 {
			tags = fmt.Sprint(r.IntN(30), r.IntN(30), r.IntN(30))
		}
		corpus[i] = sentence(i, tags, float64(r.IntN(9))/10)
	}
	return corpus
}

func TestShardingNeverMatters(t *testing.T) {
	corpus := randomCorpus(4 * MaxQueue)
	var whole, merged Collector
	for _, s := range corpus {
		whole.Add(s)
		if len(whole.kept.Candidates) > 2*MaxQueue {
			t.Fatal("the sample grows without bound")
		}
	}
	for _, shard := range [][]*schemas.Sentence{corpus[2*MaxQueue:], nil, corpus[:100], corpus[100 : 2*MaxQueue]} {
		var part, carried Collector
		for _, s := range slices.Backward(shard) {
			part.Add(s)
		}
		data, err := json.Marshal(&part)
		if err == nil {
			err = json.Unmarshal(data, &carried)
		}
		if err != nil {
			t.Fatal(err)
		}
		merged.Merge(&carried)
	}
	queue := whole.Select(50)
	if len(queue) != 50 || !reflect.DeepEqual(queue, merged.Select(200)[:50]) {
		t.Error("the queue depends on the shards, or on its length")
	}
	if first, want := queue[0], int64(len(corpus)/10); first.Tags[0] != "A" || first.StandsFor < want*9/10 || first.StandsFor > want*11/10 {
		t.Errorf("%v stands for %d sentences, want about %d", first.Tags, first.StandsFor, want)
	}
}

func TestAddCopies(t *testing.T) {
	var c Collector
	s := sentence(0, "A B", 0.5)
	c.Add(s)
	s.Words[0], s.Tags[0], s.Chunks[0].End = "x", "X", 1
	if row := c.Select(1)[0]; row.Words[0] != "a" || row.Tags[0] != "A" || row.Chunks[0].End != 2 {
		t.Errorf("the row changed with the sentence: %+v", row)
	}
}

func TestDamagedSample(t *testing.T) {
	for _, text := range []string{`{`, `[{"words":["a"]}]`, `[{"words":["a"],"tags":["A"],"chunks":[{"end":2}]}]`} {
		if json.Unmarshal([]byte(text), new(Collector)) == nil {
			t.Errorf("%s was read", text)
		}
	}
}

func BenchmarkAdd(b *testing.B) {
	corpus := randomCorpus(1000)
	var c Collector
	for i := 0; b.Loop(); i++ {
		s := corpus[i%len(corpus)]
		s.Offset = int64(i)
		c.Add(s)
	}
}
