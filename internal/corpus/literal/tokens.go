package literal

import (
	"slices"
	"strconv"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
)

// take passes on the tokens of a container that has just closed.
func (r *reader) take(v *value, around []*value) {
	switch {
	case v.open == '{':
		r.takeObject(v, around)
	case v.spent:
		r.refuseRest(v)
		if len(around) == 0 || v.text != "" || around[len(around)-1].open != '{' || !isExpansion(around[len(around)-1]) {
			r.Flush()
		}
	case slices.ContainsFunc(around, isTree):
	case isTree(v):
		r.takeTree(v)
	case len(around) == 0 && v.open == '[' && splitTokens(v):
		r.takeTuples(v, around, nil)
	case len(around) == 0 && len(v.fields()) > 1:
		r.loose, v.spent = true, true
		r.Row(&v.at, v.fields())
	case r.holdsSentences(around):
		r.takeTuples(v, around, nil)
	}
}

// holdsSentences reports whether a list within these containers may be a sentence of tuples.
func (r *reader) holdsSentences(around []*value) bool {
	for i, outer := range around {
		if outer.open != '{' {
			continue
		}
		if role := r.role(outer.lastKey()); !role.group && (!role.tokens || i == len(around)-1) {
			return false
		}
	}
	return true
}

// splitTokens turns a list such as ['The/DT', 'ferry/NN'] into one of tuples, and reports whether it was one.
func splitTokens(list *value) bool {
	tuples := make([]value, len(list.items))
	for i, item := range list.items {
		word, tag, ok := lines.CutToken(item.text, '/')
		if !ok || item.open != '"' {
			return false
		}
		tuples[i] = value{open: '(', at: list.at, items: []value{{text: word}, {text: tag}}}
	}
	list.items = tuples
	return len(tuples) > 0
}

// isExpansion reports a token of Trankit that is being spelled out as words.
func isExpansion(object *value) bool { return object.lastKey() == "expanded" }

// refuseRest rejects the sentence in hand if its list has items that are no tokens.
func (r *reader) refuseRest(list *value) {
	for i := range list.items {
		item := &list.items[i]
		// Stanza lists a contraction before its words.
		if item.open == '{' && item.get("id").isList() || item.isList() && len(item.items) == 0 || r.Table != nil {
			continue
		}
		worded := slices.ContainsFunc(item.keys, func(key string) bool { return r.role(key).word || r.role(key).tokens })
		if r.First != 0 || worded || item.isList() {
			at := list.at
			if !item.isScalar() {
				at = item.at
			}
			r.Fault(&at, "an item of the list lacks its word or tag")
			return
		}
	}
}

// takeTuples takes a list such as [('The', 'DT'), ('ferry', 'NN')].
func (r *reader) takeTuples(list *value, around []*value, own *value) {
	if len(list.items) == 0 || len(list.items[0].fields()) < 2 {
		return
	}
	r.name(around, own)
	for i := range list.items {
		at := list.items[i].at
		if i == 0 || list.items[i].isScalar() {
			at = list.at
		}
		if fields := list.items[i].fields(); len(fields) == len(list.items[0].items) {
			r.Row(&at, fields)
		} else {
			r.Fault(&at, "an item has %d field(s) where the first has %d", len(fields), len(list.items[0].items))
		}
	}
	list.spent = true
	r.Flush()
}

func isTree(v *value) bool { return v.text == "Tree" && v.open == '(' }

// takeTree takes NLTK's Tree('S', [Tree('NP', [('The', 'DT')]), …]), whose inner trees are chunks.
func (r *reader) takeTree(root *value) {
	var walk func(v *value)
	walk = func(v *value) {
		if !isTree(v) || len(v.items) != 2 {
			r.Row(&root.at, v.fields())
			return
		}
		if v != root {
			r.OpenChunk(v.items[0].text, 1, false)
			defer r.CloseChunk(&root.at)
		}
		for i := range v.items[1].items {
			walk(&v.items[1].items[i])
		}
	}
	r.Chunked, r.sentences, root.spent = true, true, true
	walk(root)
	r.Flush()
}

// find returns the first value of an object whose key and content pass tests, or nil.
func (r *reader) find(object *value, key func(role) bool, content func(*value) bool) *value {
	for i := range object.items {
		if key(r.role(object.keys[i])) && content(&object.items[i]) {
			return &object.items[i]
		}
	}
	return nil
}

func (r *reader) takeObject(v *value, around []*value) {
	if v.spent {
		return
	}
	if len(v.keys) > 1 && lines.IsNumber(v.keys[0]) && lines.IsNumber(v.keys[1]) { // a column as pandas saves it
		v.open, v.keys = '[', nil
		return
	}
	word, tag, tokens := func(k role) bool { return k.word }, func(k role) bool { return k.tag }, func(k role) bool { return k.tokens }
	filled := func(v *value) bool { return v.isList() && len(v.items) > 0 }
	switch list := r.find(v, tokens, filled); {
	case r.find(v, word, filled) != nil && r.find(v, tag, filled) != nil:
		r.takeColumns(v, r.find(v, word, filled), append(around, v))
	case list != nil && list.items[0].open == '{':
		r.sawTokens = true
		r.takeOffsets(v, list, append(around, v))
	case list != nil && list.items[0].isList():
		r.takeTuples(list, append(around, v), v)
		v.spent = list.spent
	case r.find(v, word, (*value).isScalar) != nil && r.find(v, tag, (*value).isScalar) != nil && len(v.get("id").items) < 2:
		at := v.at
		r.name(around, holder(around))
		if r.First == 0 && len(around) > 0 && !around[len(around)-1].spent {
			at = around[len(around)-1].at
		}
		r.loose, v.spent = r.loose || len(around) == 0, true
		r.Row(&at, r.cells(v, ""))
	case len(v.get("id").items) == 2 && r.Table == nil: // Stanza lists a contraction before its words
		first, _ := strconv.Atoi(v.get("id").items[0].text)
		last, _ := strconv.Atoi(v.get("id").items[1].text)
		r.Contraction(r.cells(v, ""), last-first+1)
	default:
		r.untagged = r.untagged || r.find(v, word, filled) != nil
	}
}

// cells returns the row of an object's scalars, and of its word if that is given apart.
func (r *reader) cells(object *value, word string) []string {
	r.names, r.values = r.names[:0], r.values[:0]
	if word != "" {
		r.names, r.values = append(r.names, "text"), append(r.values, word)
	}
	for i, item := range object.items {
		if item.isList() && len(item.items) == 1 { // Stanza's id
			item = item.items[0]
		}
		if item.isScalar() {
			r.names, r.values = append(r.names, object.keys[i]), append(r.values, r.cell(object.keys[i], item.text))
		}
	}
	return r.Named(r.names, r.values)
}

// cell drops the spaces around a tag.
func (r *reader) cell(key, text string) string {
	if r.role(key).tag {
		return lines.Trim(text)
	}
	return text
}

// takeColumns takes an object of parallel lists, or of lists of them with one for each sentence.
func (r *reader) takeColumns(object, words *value, around []*value) {
	if words.items[0].isList() {
		for i := range words.items {
			sentence := value{open: '{', at: words.items[i].at}
			for k := range object.items {
				if list := &object.items[k]; len(list.items) == len(words.items) && list.isList() {
					sentence.keys, sentence.items = append(sentence.keys, object.keys[k]), append(sentence.items, list.items[i])
				}
			}
			if len(words.items[i].fields()) > 0 {
				r.takeColumns(&sentence, &words.items[i], around)
			}
		}
		object.spent = true
		return
	}
	r.name(around, object)
	for i := range words.items {
		r.names, r.values = r.names[:0], r.values[:0]
		for k := range object.items {
			if list := &object.items[k]; list.isList() && len(list.items) == len(words.items) && list.items[i].isScalar() {
				r.names, r.values = append(r.names, object.keys[k]), append(r.values, r.cell(object.keys[k], list.items[i].text))
			}
		}
		at := object.at
		if r.Stops || r.Sentence != 0 {
			at.Offset += int64(i) // sentences must differ in their offsets
		}
		r.Row(&at, r.Named(r.names, r.values))
	}
	object.spent = true
	r.Flush()
}

// takeOffsets takes what spaCy's Doc.to_json gives: a text, and tokens and sentences that are ranges of its characters.
func (r *reader) takeOffsets(doc, tokens *value, around []*value) {
	if r.find(&tokens.items[0], func(k role) bool { return k.tag }, (*value).isScalar) == nil || doc.get("text").open != '"' {
		r.untagged = true
		return
	}
	number := func(v *value, key string) int {
		n, _ := strconv.Atoi(v.get(key).text)
		return n
	}
	text, words, end := []rune(doc.get("text").text), make([]string, 0, len(tokens.items)), 0
	for i := range tokens.items {
		if from, to := number(&tokens.items[i], "start"), number(&tokens.items[i], "end"); end <= from && from < to && to <= len(text) {
			words, end = append(words, string(text[from:to])), to
		}
	}
	if len(words) < len(tokens.items) {
		words = strings.Fields(string(text)) // the ranges are of no use, but spaces may part the tokens
	}
	doc.spent = true
	if len(words) != len(tokens.items) {
		r.Fault(&doc.at, "the start and end of the tokens do not fit the text")
		r.Flush()
		return
	}
	sentences := doc.get("sents").items
	r.Whole = text
	defer func() { r.Whole = nil }()
	r.sentences = r.sentences || len(sentences) > 0
	for i := range tokens.items {
		token := &tokens.items[i]
		for ; len(sentences) > 0 && number(&sentences[0], "start") <= number(token, "start"); sentences = sentences[1:] {
			r.Flush()
		}
		at := token.at
		r.name(around, nil)
		if i == 0 || token.isScalar() {
			at = doc.at
		}
		r.Row(&at, r.cells(token, words[i]))
	}
	r.Flush()
}
