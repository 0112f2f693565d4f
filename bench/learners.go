package main

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/texttable"
)

// timblSetUp gives mbl TiMBL's tag-only features.
const timblSetUp = "mbl --features pos --compare cells --history 0"

// rated is a chunker's accuracy and costs.
type rated struct {
	f, trainSeconds, tokensPerSecond float64
	megabytes                        int
}

// trainPlain trains a method, given with its flags, without calibration.
func (b *bench) trainPlain(model, method string, input ...string) measured {
	return b.job(model, slices.Concat([]string{"train", "--folds", "0"}, input, strings.Fields("--method "+method))...)
}

// decodeRate returns the tokens a second of a whole bracket command on one core.
func (b *bench) decodeRate(model, text string, args ...string) float64 {
	m := median(func() measured {
		return b.jobOnOneCore("decoded", append([]string{"bracket", text, "--model", b.path(model)}, args...)...)
	})
	return float64(m.summary().Tokens) / m.seconds
}

// learners sets the trained chunkers beside CRFsuite, TiMBL and OpenNLP on CoNLL-2000.
func learners(b *bench) {
	train, test := b.corpus("conll2000/train.txt"), b.corpus("conll2000/test.txt")
	t := texttable.Table{Title: "CoNLL-2000",
		Columns: []string{"system", "F", "training seconds", "tokens/s on one core", "peak MB in training"}}
	all := map[string]rated{}
	add := func(name string, r rated, f any) {
		all[name] = r
		t.Add(name, f, r.trainSeconds, int(r.tokensPerSecond), r.megabytes)
	}
	for _, c := range []struct {
		method string
		target float64
		times  int
	}{
		{"crf", 94.1, 200}, {"crf --features crfsuite", 0, 200}, {"svm", 93.5, 50}, {"tbl", 91.5, 50},
		{"mbl", 90, 10}, {timblSetUp, 0, 50}, {"mbl-rules", 0, 20},
	} {
		m := b.trainPlain("model", c.method, train)
		rate := b.decodeRate("model", b.repeatTagged(test, c.times), "--as", "conll")
		r := rated{b.test("model", test).Labelled.F, m.seconds, rate, m.megabytes}
		add(c.method, r, b.atLeastIf(c.target > 0, r.f, c.target))
	}
	for _, name := range []string{"crfsuite", "timbl", "opennlp"} {
		m := peer(name, train, test, b.path("peer.conll"))
		times, f := decode[peerTimes](m), b.evaluate(test, "peer.conll").Labelled.F
		add(name, rated{f, times.Train, times.Tokens / times.Decode, m.megabytes}, f)
	}
	show(t)

	calibrated := b.job("model", "train", train)
	sentences := int(b.bracket("predicted", test, "model").summary().Read)
	large := b.bracket("decoded", b.repeatTagged(test, b.sentences/sentences+1), "model")
	same, crfsuite := all["crf --features crfsuite"], all["crfsuite"]
	t = texttable.Table{Title: "CoNLL-2000, against the peers", Columns: []string{"measure", "figure"}}
	t.Add("training with CRFsuite's features, times as fast", b.atLeast(crfsuite.trainSeconds/same.trainSeconds, 5))
	t.Add("F above CRFsuite's with those features", b.atLeast(same.f-crfsuite.f, 0))
	t.Add("decoding with those features, times CRFsuite's rate", b.atLeast(same.tokensPerSecond/crfsuite.tokensPerSecond, 10))
	t.Add("decoding with the default features, times CRFsuite's rate", b.atLeast(all["crf"].tokensPerSecond/crfsuite.tokensPerSecond, 20))
	t.Add("mbl in TiMBL's set-up, times TiMBL's rate", b.atLeast(all[timblSetUp].tokensPerSecond/all["timbl"].tokensPerSecond, 10))
	t.Add("its distance from TiMBL's F", b.atMost(math.Abs(all[timblSetUp].f-all["timbl"].f), 0.5))
	t.Add("default training with calibration, seconds", calibrated.seconds)
	t.Add(fmt.Sprintf("%s sentences to Parquet with crf, seconds", texttable.Count(large.summary().Read)), large.seconds)
	t.Add("peak MB of that job", b.memory(large))
	t.Add("F of that model on flat chunks of ptb/test", b.atLeast(b.test("model", b.corpus("ptb/test")).Labelled.F, 90))
	for _, method := range []string{"profile", "phi2"} {
		b.job("model", "train", b.repeatTagged(train, 1), "--method", method)
		f := b.test("model", test).WithOutside.F
		t.Add(method+" from tags and words alone, unlabelled F with O as a chunk", b.atLeastIf(method == "profile", f, 88))
	}
	show(t)
}

// votes measures the three votes and tag extension on the test files.
func votes(b *bench) {
	t := texttable.Table{Title: "Votes and tag extension, labelled F", Columns: []string{"system", "CoNLL-2000", "Sinica base"}}
	const members = "crf,svm,tbl,mbl --vote "
	for _, method := range []string{members + "basic", members + "sentence", members + "phrase", "crf", "crf --extend all"} {
		b.trainPlain("model", method, b.corpus("conll2000/train.txt"))
		english := b.test("model", b.corpus("conll2000/test.txt")).Labelled.F
		input := []string{b.corpus("sinica/train.txt"), "--chunks", "base"}
		if strings.Contains(method, "--extend") {
			input = append(input, "--places", b.corpus("places/THUOCL_diming.txt"))
		}
		b.trainPlain("model", method, input...)
		t.Add(method, english, b.test("model", b.corpus("sinica/test.txt")).Labelled.F)
	}
	show(t)
}
