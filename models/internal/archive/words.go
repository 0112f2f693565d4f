package archive

// LanguagesFile is the name of the language identifier's file, which Unpack reads.
const LanguagesFile = "text/languages.zst"

// WordsFile returns the name of the file with a language's rules for sentences, tokens and lemmas, which Unpack reads.
func WordsFile(code string) string { return "text/" + code + ".words.zst" }
