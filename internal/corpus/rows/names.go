package rows

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// Names are what headers, keys and attributes call one kind of field, the most
// telling first. They are in lower case, without spaces or punctuation.
type Names []string

// The names of the fields that every reader knows.
var (
	WordNames Names = strings.Fields(`words tokens word token form forms wordform orth surface tok toks tokfine tokcoarse cws
		tokentext text wort mot palabra 词 詞 词语 詞語 单词 分词`)
	TagNames Names = strings.Fields(`c5 c7 postags pos postag upos upostag upostags cpostag cpos xpos xpostag xpostags ppos partofspeech
		posctb pospku pos863 tags tag wordclass nature flag pt msd ana wortart 词性 詞性 詞類 词类`)
	LemmaNames    Names = strings.Fields("lemmas lemma lem hw plemma baseform lemme lema")
	ChunkNames    Names = strings.Fields("chunkbeamchunk chunkbeamchunks chunks chunktags chunk chunktag iob iob2 bio")
	DocumentNames Names = strings.Fields("docid documentid document doc docno docname textid fileid filename file articleid")
	// IDNames name a sentence in a row that holds a whole one.
	IDNames Names = strings.Fields("id sentid sentenceid sid")

	sentenceNames Names = strings.Fields(`sentenceid sentid sentenceidx sentidx sentenceindex sentindex sentenceno sentno sentencenum sentnum
		sentencenumber sentnr sid sentence sent satz`)
	startNames    Names = strings.Fields("issentstart sentstart")
	numberNames   Names = strings.Fields("tokenid tid id index")
	headNames     Names = strings.Fields("head headtokenid")
	relationNames Names = strings.Fields("deprel dep")
	coarseNames   Names = strings.Fields("upos upostag upostags cpostag cpos pos")
	fineNames     Names = strings.Fields("xpos xpostag xpostags tag postag")
)

// UniversalNames are the columns of CoNLL-U.
var UniversalNames = strings.Fields("ID FORM LEMMA UPOS XPOS FEATS HEAD DEPREL DEPS MISC")

// TagNamesFor puts first the names that go with --tag-column.
func TagNamesFor(tagColumn string) Names {
	return slices.Concat(map[string]Names{"upos": coarseNames, "xpos": fineNames}[tagColumn], TagNames)
}

// Plain spells a name as Names do: "Sentence #" is sentence, and pos_ is pos.
func Plain(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// Has reports whether a name is one of these.
func (n Names) Has(name string) bool { return len(name) < 32 && slices.Contains(n, Plain(name)) }

// All returns the columns of a header that have these names, the most telling first.
func (n Names) All(header []string) (found []Column) {
	plain := make([]string, len(header))
	for i, name := range header {
		plain[i] = Plain(name)
	}
	for _, name := range n {
		for i := range plain {
			if plain[i] == name && !slices.Contains(found, Column(i+1)) {
				found = append(found, Column(i+1))
			}
		}
	}
	return found
}

// In returns the first of All, or 0.
func (n Names) In(header []string) Column {
	return append(n.All(header), 0)[0]
}

// Named returns the column that the user means by a name or a number, or 0.
func Named(header []string, name string) Column {
	if n, err := strconv.Atoi(name); err == nil {
		return Column(n)
	}
	if i := slices.IndexFunc(header, func(s string) bool { return strings.EqualFold(s, name) }); i >= 0 || Plain(name) == "" {
		return Column(i + 1)
	}
	return Names{Plain(name)}.In(header)
}
