package archive

// FrequenciesFile returns the name of the file that has a language's word frequencies, under FrequenciesName.
func FrequenciesFile(code string) string { return "text/" + code + ".frequencies.zst" }

// FrequenciesName is the one file in such an archive.
const FrequenciesName = "frequencies.bin"
