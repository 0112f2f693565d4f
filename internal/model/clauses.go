package model

import (
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/tagset"
	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/schemas"
)

// Sinica's tagged text has two marks that do not end a clause. Its treebank
// calls the first a conjunction and leaves the second out.
const (
	pauseTag       = "PAUSECATEGORY"
	parenthesisTag = "PARENTHESISCATEGORY"
)

func endsClause(tag string) bool {
	return tagset.IsMark(tag) && !strings.EqualFold(tag, pauseTag) && !strings.EqualFold(tag, parenthesisTag)
}

// markOf returns the treebank's tag for a word that ends a clause, or "".
func markOf(word string) string {
	switch word {
	case "，", ",":
		return "COMMACATEGORY"
	case "。":
		return "PERIODCATEGORY"
	case "；", ";":
		return "SEMICOLONCATEGORY"
	case "：":
		return "COLONCATEGORY"
	case "？", "?":
		return "QUESTIONCATEGORY"
	case "！", "!":
		return "EXCLANATIONCATEGORY"
	}
	return ""
}

// clauseEnd returns where the clause that starts at start ends, its marks included.
func clauseEnd(tags []string, start int) int {
	end := start
	for end < len(tags) && !endsClause(tags[end]) {
		end++
	}
	for end < len(tags) && endsClause(tags[end]) {
		end++
	}
	return end
}

// chunksStayInClauses reports whether, slips aside, no chunk holds a clause's mark.
func chunksStayInClauses(sample []schemas.Sentence) bool {
	var chunks, crossing int
	for _, s := range sample {
		for _, c := range s.Chunks {
			chunks++
			for i := c.Start; i < c.End; i++ {
				if endsClause(s.Tags[i]) {
					crossing++
					break
				}
			}
		}
	}
	return 100*crossing <= chunks
}

// Feed hands visit a training sentence in the form that a method learns from:
// not at all if the method needs chunks and the sentence was only tagged, and
// clause by clause if the model knows clauses. The pieces share s's words.
func (s Spec) Feed(sentence *schemas.Sentence, supervised bool, visit func(*schemas.Sentence)) {
	if supervised && sentence.Method == "" {
		return
	}
	if !s.Clauses || sentence.Tree != "" || len(sentence.Brackets) > 0 || clauseEnd(sentence.Tags, 0) == len(sentence.Tags) {
		visit(sentence)
		return
	}
	rest := sentence.Chunks
	for start, end := 0, 0; start < len(sentence.Tags); start = end {
		end = clauseEnd(sentence.Tags, start)
		clause := *sentence
		clause.Words, clause.Tags, clause.Chunks = sentence.Words[start:end], sentence.Tags[start:end], nil
		body := method.NewClause(clause.Words, clause.Tags).Len
		for ; len(rest) > 0 && rest[0].Start < end; rest = rest[1:] {
			c := rest[0]
			c.Start, c.End = c.Start-start, min(c.End-start, body)
			if c.Start < c.End {
				clause.Chunks = append(clause.Chunks, c)
			}
		}
		if body > 0 {
			visit(&clause)
		}
	}
}
