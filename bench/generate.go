package main

import (
	"bufio"
	"context"
	"math/rand/v2"
	"os"

	"github.com/chunkbeam/chunkbeam/internal/corpus"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tree"
	"github.com/chunkbeam/chunkbeam/schemas"
)

func readAll(path string) []schemas.Sentence { return readChunks(path, "") }

// readChunks reads a corpus, and takes one kind of chunk from its trees.
func readChunks(path, kind string) []schemas.Sentence {
	sentences, _, err := corpus.ReadAll(context.Background(), []string{path}, corpus.Options{Chunks: kind})
	check(err)
	return sentences
}

// generate writes n sentences that next makes as tagged text, and returns the path.
func (b *bench) generate(name string, n int, next func(*schemas.Sentence)) string {
	return b.generateAs("tagged", name, n, next)
}

func (b *bench) generateAs(as, name string, n int, next func(*schemas.Sentence)) string {
	file := must(os.Create(b.path(name)))
	buffered := bufio.NewWriterSize(file, 1<<20)
	w := must(corpus.NewWriter(buffered, as, ""))
	var s schemas.Sentence
	for range n {
		next(&s)
		check(w.Write(&s))
	}
	check(w.Close())
	check(buffered.Flush())
	check(file.Close())
	return file.Name()
}

// taggedSampler draws each tag from those that followed the last two in a
// corpus, and each word from those that had the tag, so its sentences have the
// corpus's statistics and hardly ever repeat.
func taggedSampler(source []schemas.Sentence) func(*schemas.Sentence) {
	type state struct {
		tag   string
		words *[]string
		next  []*state // nil ends the sentence
	}
	words, states, start := map[string]*[]string{}, map[[2]string]*state{}, &state{}
	for _, s := range source {
		at := start
		for i, tag := range s.Tags {
			if words[tag] == nil {
				words[tag] = new([]string)
			}
			*words[tag] = append(*words[tag], s.Words[i])
			key := [2]string{at.tag, tag}
			if states[key] == nil {
				states[key] = &state{tag: tag, words: words[tag]}
			}
			at.next, at = append(at.next, states[key]), states[key]
		}
		at.next = append(at.next, nil)
	}
	r := rand.New(rand.NewPCG(1, 2))
	return func(s *schemas.Sentence) {
		s.Words, s.Tags = s.Words[:0], s.Tags[:0]
		for at := pick(r, start.next); at != nil; at = pick(r, at.next) {
			s.Words, s.Tags = append(s.Words, pick(r, *at.words)), append(s.Tags, at.tag)
		}
	}
}

func pick[T any](r *rand.Rand, from []T) T { return from[r.IntN(len(from))] }

// treeSampler takes a tree of a treebank and replaces each of its top-layer
// children with another of the same role and category.
func treeSampler(source []schemas.Sentence) func(*schemas.Sentence) {
	var roots []*tree.Node
	alike := map[[2]string][]*tree.Node{}
	for _, s := range source {
		root := must(tree.Parse(s.Tree))
		if top := tree.Top(root); len(top.Children) > 2 {
			roots = append(roots, root)
		}
		for _, child := range tree.Top(root).Children {
			alike[[2]string{child.Role, child.Label}] = append(alike[[2]string{child.Role, child.Label}], child)
		}
	}
	r := rand.New(rand.NewPCG(3, 4))
	return func(s *schemas.Sentence) {
		root := pick(r, roots)
		children := tree.Top(root).Children
		for i, child := range children {
			children[i] = pick(r, alike[[2]string{child.Role, child.Label}])
		}
		s.Words, s.Tags = root.Tokens(s.Words[:0], s.Tags[:0])
		s.Tree, s.Method = root.String(), schemas.MethodGold
	}
}
