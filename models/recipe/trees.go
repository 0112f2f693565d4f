package main

import (
	"log"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tree"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/model"
	"github.com/chunkbeam/chunkbeam/internal/model/retag"
	"github.com/chunkbeam/chunkbeam/internal/score"
	"github.com/chunkbeam/chunkbeam/models/internal/archive"
	"github.com/chunkbeam/chunkbeam/models/internal/tagsets"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// treeRecipes make the models of nested brackets. Their F is EVALB's.
var treeRecipes = []recipe{
	{
		Entry: archive.Entry{
			Name: "english-trees", Language: "English", Tagset: tagsets.Penn, Chunks: tree.All,
			Data: "MASC, GUM, CRAFT", Licence: "CC BY-SA 4.0", Test: "MASC test",
		},
		credits: pennCredits, build: buildEnglishTrees,
	},
	{
		Entry: archive.Entry{
			Name: "chinese-trees", Language: "Chinese", Tagset: tagsets.CTB, Chunks: tree.All,
			Data: "MCTB", Licence: "CC BY-SA 4.0", Test: "its last fifths",
		},
		credits: []string{mctbCredit, openCCCredit}, build: buildChineseTrees,
	},
}

func buildEnglishTrees(b *builder, e *archive.Entry) (*model.Stored, error) {
	var masc, gum, craft, test text
	for name, t := range map[string]*text{"masc-train": &masc, "gum": &gum, "craft-train": &craft, "masc-test": &test} {
		var err error
		if *t, err = b.readTrees("english/" + name + ".mrg.gz"); err != nil {
			return nil, err
		}
	}
	masc, held := holdOut(masc, 6)
	craft = slices.DeleteFunc(craft, func(s schemas.Sentence) bool { // captions of several phrases
		return len(s.Brackets) == 0 || s.Brackets[0].End-s.Brackets[0].Start < len(s.Words)
	})
	gum, craft = mostlyOldTrees(gum), mostlyOldTrees(every(craft, 5, 0)) // all of CRAFT would swamp the others
	// Each tagger has seen none of the text that it tags, and little like it.
	machine, err := retag.Tag(b.ctx, gum, slices.Concat(held, masc, every(craft, 4, 1)), method.Options{})
	if err != nil {
		return nil, err
	}
	machineGUM, err := retag.Tag(b.ctx, masc, every(gum, 3, 0), method.Options{})
	if err != nil {
		return nil, err
	}
	machine = withCommonSlips(machine)
	return b.trainTrees(e, treeTraining{
		// MASC is the most varied, and people made its trees, so it counts most.
		learn: slices.Concat(masc, masc, gum, craft, machine[len(held):], machineGUM), epochs: "9",
		gold: held, machine: machine[:len(held)], test: test,
		basis: "held-out passages of MASC, half of them with the errors of a tagger that was trained on another corpus",
	})
}

func buildChineseTrees(b *builder, e *archive.Entry) (*model.Stored, error) {
	var gold, held, test text
	for _, domain := range mctbDomains {
		all, err := b.readTrees("chinese/mctb-" + domain + ".mrg.gz")
		if err != nil {
			return nil, err
		}
		all, last := lastFifth(all)
		train, part := holdOut(all, 12)
		gold, held, test = append(gold, train...), append(held, part...), append(test, last...)
	}
	machine, err := b.withTaggerErrors(slices.Concat(held, gold))
	if err != nil {
		return nil, err
	}
	traditional, err := b.toTraditional()
	if err != nil {
		return nil, err
	}
	machineHeld, machine := machine[:len(held)], machine[len(held):]
	return b.trainTrees(e, treeTraining{
		learn: slices.Concat(gold, traditional(every(gold, 2, 0)), every(machine, 4, 1), traditional(every(machine, 8, 3)),
			asPKU(every(gold, 4, 3)), asPKU(traditional(every(gold, 8, 1))), asPKU(every(machine, 8, 7))),
		epochs: "10", gold: held, machine: machineHeld, test: test,
		basis: "held-out passages of MCTB, half of them with a tagger's errors",
	})
}

// treeTraining is the data of one nested model.
type treeTraining struct {
	learn  text
	epochs string
	// gold and machine are the same held-out sentences, with their own tags and
	// with a tagger's. Both calibrate the model, and basis says so to users.
	gold, machine, test text
	basis               string
}

// trainTrees returns the calibrated model, or nil when tuning, and enters its F.
func (b *builder) trainTrees(e *archive.Entry, t treeTraining) (_ *model.Stored, err error) {
	if t.learn, err = mapped(t.learn, e, "", nil); err != nil {
		return nil, err
	}
	options := method.Options{Chunks: tree.All, Params: map[string]string{"epochs": t.epochs}}
	trained, err := model.Train(b.ctx, model.Spec{Options: options}, t.learn)
	if err != nil {
		return nil, err
	}
	set, _ := tagsets.Find(e.Tagset, e.Language, "")
	m, err := trained.Open(model.Use{TagMap: set.Map(nil)}) // EVALB deletes punctuation by the text's own tags
	if err != nil {
		return nil, err
	}
	var onGold, onMachine, onTest treeTrial
	if err = onGold.run(m, t.gold); err == nil {
		err = onMachine.run(m, t.machine)
	}
	if log.Printf("%-13s held out: F %.2f with gold tags, %.2f with a tagger's", e.Name, onGold.f, onMachine.f); err != nil || b.tune {
		return nil, err
	}
	tasks := []model.Task{{Fold: model.AllData}, {Fold: 0}}
	outcomes := []model.Outcome{{Files: trained.Files}, {HeldOut: slices.Concat(onGold.predictions, onMachine.predictions)}}
	stored := trained.Assemble(trained.Tags, tasks, outcomes)
	err = onTest.run(m, t.test)
	stored.Basis, e.F = t.basis, rounded(onTest.f)
	return stored, err
}

// treeTrial is what a nested model made of some trees.
type treeTrial struct {
	predictions []model.Prediction
	f           float64
}

func (t *treeTrial) run(m *model.Model, gold text) error {
	var tally score.Tally
	bracketer := m.NewBracketer(true)
	for _, want := range gold {
		got := want
		bracketer.Bracket(&got)
		want.Tree = tree.Build(want.Brackets, want.Words, want.Tags).String() // with any errors of the tagger
		if err := tally.Add(&want, &got); err != nil {
			return err
		}
		t.predictions = append(t.predictions, model.Prediction{
			Words: len(want.Words), Gold: want.Brackets, Chunks: slices.Clone(got.Brackets), Tags: want.Tags,
		})
	}
	t.f = tally.Summary().Trees.All.Brackets.F
	return nil
}

// holdOut parts a text into passages, and holds out one in n.
func holdOut(t text, n int) (rest, held text) {
	const passage = 25
	for i, s := range t {
		if i/passage%n == n/2 {
			held = append(held, s)
		} else {
			rest = append(rest, s)
		}
	}
	return rest, held
}

// readTrees returns the trees of a file, without the brackets that mark layout and not syntax.
func (b *builder) readTrees(name string) (text, error) {
	t, err := b.readAs(corpus.Options{Chunks: tree.All}, name)
	return rewritten(t, func(_ int, n *tree.Node) {
		for i := 0; i < len(n.Children); i++ {
			if child := n.Children[i]; !child.IsLeaf() && slices.Contains([]string{"TITLE", "HEADING", "CAPTION", "SKIP"}, child.Label) {
				n.Children = slices.Replace(n.Children, i, i+1, child.Children...)
				i--
			}
		}
	}), err
}

// rewritten returns a copy of a text in which change has visited each node of each tree, from the top.
func rewritten(t text, change func(sentence int, n *tree.Node)) text {
	t = slices.Clone(t)
	for i := range t {
		s := &t[i]
		root, _ := tree.Parse(s.Tree) // a reader wrote it
		root.Walk(func(n *tree.Node) { change(i, n) })
		root.Index(0)
		s.Words, s.Tags = root.Tokens(nil, nil)
		s.Tree, s.Brackets, s.Chunks = root.String(), tree.Brackets(nil, root), tree.Chunks(nil, root, tree.All)
	}
	return t
}

// mostlyOldTrees is mostlyOldStyle for trees.
func mostlyOldTrees(t text) text {
	return rewritten(t, func(sentence int, n *tree.Node) {
		if sentence%4 == 0 {
			return
		}
		if n.Label == "IN" && strings.EqualFold(n.Word, "to") {
			n.Label = "TO"
		}
		for i, child := range n.Children {
			size := len(child.Children)
			modifier := (child.Label == "NML" || child.Label == "ADJP") && strings.HasPrefix(n.Label, "N")
			if joinHyphenated(child); modifier && size > 1 && len(child.Children) == 1 {
				n.Children[i] = child.Children[0]
				n.Children[i].Label = "JJ"
			}
		}
	})
}

// joinHyphenated makes one word of each hyphen between two words of a phrase.
func joinHyphenated(n *tree.Node) {
	for i := 0; i+2 < len(n.Children); i++ {
		if a, hyphen, b := n.Children[i], n.Children[i+1], n.Children[i+2]; hyphen.Label == "HYPH" && a.IsLeaf() && b.IsLeaf() {
			n.Children = slices.Replace(n.Children, i, i+3, &tree.Node{Label: b.Label, Word: a.Word + hyphen.Word + b.Word})
			i--
		}
	}
}
