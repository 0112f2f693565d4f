package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// udLanguage is a language with its UD treebanks, whose folders in ud/ and ud-more/ are named LANGUAGE-TREEBANK.
type udLanguage struct {
	// code is that of ISO 639, and names the language's folder in text/.
	code, name string
	// chunker is the built-in model that follows the language's tagger.
	chunker string
	// Its models are tested on treebanks, and learn from those and from more.
	// They are calibrated on others too, and only scored on unlike, whose conventions give other chunks.
	treebanks, more, others, unlike string
	ownScript                       bool
	// ownChunks says that ud-more/ and the teacher teach only its tagger: their chunks did harm on held-out text of ud/.
	ownChunks bool
	// contractions are function words that the treebank splits, and many taggers do not.
	contractions string
}

var udLanguages = []udLanguage{
	{code: "ar", name: "Arabic", chunker: "arabic", treebanks: "PUD"},
	{code: "yue", name: "Cantonese", chunker: "cantonese", treebanks: "HK"},
	{code: "zh", name: "Chinese", chunker: "chinese", treebanks: "GSD GSDSimp", ownScript: true},
	{code: "cs", name: "Czech", chunker: "czech", treebanks: "CAC", more: "CLTT"},
	{code: "nl", name: "Dutch", chunker: "dutch", treebanks: "Alpino", more: "LassySmall"},
	{code: "en", name: "English", chunker: "english", treebanks: "EWT", more: "GUM ESLSpok"},
	{code: "fi", name: "Finnish", chunker: "finnish", treebanks: "TDT", more: "OOD", others: "FTB"},
	{code: "fr", name: "French", chunker: "french", treebanks: "GSD", more: "ParisStories Rhapsodie", contractions: "au aux des du"},
	{code: "de", name: "German", chunker: "german", treebanks: "GSD", contractions: "am ans beim im ins vom zum zur"},
	{code: "he", name: "Hebrew", chunker: "hebrew", treebanks: "IAHLTwiki", more: "IAHLTknesset"},
	{code: "hi", name: "Hindi", chunker: "hindi", treebanks: "PUD"},
	{code: "id", name: "Indonesian", chunker: "indonesian", treebanks: "GSD", unlike: "CSUI", ownChunks: true},
	{code: "ga", name: "Irish", chunker: "irish", treebanks: "IDT"},
	{code: "it", name: "Italian", chunker: "italian", treebanks: "MarkIT", more: "ParlaMint TWITTIRO",
		contractions: "al alla ai alle del della dei delle dello degli dal dalla nel nella nei nelle sul sulla"},
	{code: "ja", name: "Japanese", chunker: "japanese", treebanks: "GSD", ownScript: true},
	{code: "ko", name: "Korean", chunker: "korean", treebanks: "GSD", unlike: "Kaist", ownChunks: true, ownScript: true},
	{code: "fa", name: "Persian", chunker: "persian", treebanks: "Seraji"},
	{code: "pt", name: "Portuguese", chunker: "portuguese", treebanks: "Bosque",
		contractions: "ao aos à às da das do dos na nas no nos num numa pela pelas pelo pelos deste desta"},
	{code: "ro", name: "Romanian", chunker: "romanian", treebanks: "RRT", more: "SiMoNERo"},
	{code: "ru", name: "Russian", chunker: "russian", treebanks: "GSD", more: "Taiga"},
	{code: "es", name: "Spanish", chunker: "spanish", treebanks: "GSD", contractions: "al del"},
	{code: "sv", name: "Swedish", chunker: "swedish", treebanks: "Talbanken"},
	{code: "th", name: "Thai", chunker: "thai", treebanks: "PUD", others: "TUD", ownScript: true},
	{code: "tr", name: "Turkish", chunker: "turkish", treebanks: "Kenet", others: "BOUN"},
	{code: "uk", name: "Ukrainian", chunker: "ukrainian", treebanks: "ParlaMint"},
	{code: "vi", name: "Vietnamese", chunker: "vietnamese", treebanks: "VTB"},
	{code: "wo", name: "Wolof", chunker: "wolof", treebanks: "WTB"},
}

// languageOf returns the language with a code, which must be in the table.
func languageOf(code string) udLanguage {
	return udLanguages[slices.IndexFunc(udLanguages, func(l udLanguage) bool { return l.code == code })]
}

// folders names the folders of some of the language's treebanks.
func (l udLanguage) folders(treebanks ...string) (names []string) {
	for treebank := range strings.FieldsSeq(strings.Join(treebanks, " ")) {
		names = append(names, l.name+"-"+treebank)
	}
	return names
}

// udFiles lists those of some parts of a treebank that exist, such as its train and dev files.
func (b *builder) udFiles(folder string, parts ...string) (names []string) {
	for _, part := range parts {
		for _, set := range []string{"ud", "ud-more"} {
			name := set + "/" + folder + "/" + part + ".conllu.gz"
			if _, err := os.Stat(filepath.Join(b.open, name)); err == nil {
				names = append(names, name)
			}
		}
	}
	return names
}

// trainingFiles lists what a treebank has besides its test file. It leaves out
// train-old files, which follow older schemes.
func (b *builder) trainingFiles(folder string) []string { return b.udFiles(folder, "train", "dev") }

// textFiles lists a language's files of raw text, news first. Some languages have none.
func (b *builder) textFiles(l udLanguage) (names []string) {
	entries, _ := os.ReadDir(filepath.Join(b.open, "text", l.code))
	var others []string
	for _, entry := range entries {
		name := "text/" + l.code + "/" + entry.Name()
		switch {
		case !strings.HasSuffix(name, ".txt.gz"):
		case strings.Contains(name, "news"):
			names = append(names, name)
		default:
			others = append(others, name)
		}
	}
	return append(names, others...)
}

// reader reads files of CoNLL-U with the tags of one column: builder.read or builder.readAsWritten.
type reader func(tagColumn string, names ...string) (text, error)

// readTreebank returns a treebank's training text, in folds, and its test text.
// One that has only a test file gives its last fifth as the test.
func (b *builder) readTreebank(read reader, folder, tagColumn string) (train, test text, err error) {
	test, err = read(tagColumn, b.udFiles(folder, "test")...)
	if err != nil {
		return nil, nil, err
	}
	if names := b.trainingFiles(folder); names == nil {
		train, test = lastFifth(test)
	} else {
		train, err = read(tagColumn, names...)
	}
	return inPassages(train, udFolds, 3), test, err
}

// readLanguage returns all that a language's models may learn from, and the text that they are tested on.
func (b *builder) readLanguage(read reader, l udLanguage, tagColumn string) (train, test text, err error) {
	for _, folder := range l.folders(l.treebanks, l.more) {
		own, held, err := b.readTreebank(read, folder, tagColumn)
		if err != nil {
			return nil, nil, err
		}
		train = append(train, own...)
		if slices.Contains(l.folders(l.treebanks), folder) {
			test = append(test, held...)
		}
	}
	return train, test, nil
}
