package chunker

import (
	"cmp"
	"regexp"
)

// plainError is an error in the words of Options, where its cause has those of the command line.
type plainError struct {
	text  string
	cause error
}

func (e plainError) Error() string { return e.text }
func (e plainError) Unwrap() error { return e.cause }

var (
	// flagRemedy is advice in parentheses, at the end of a message, that only a user of the command can follow.
	flagRemedy = regexp.MustCompile(` \([^()]*--[^()]*\)$`)
	flagName   = regexp.MustCompile(`--[a-z][a-z-]*`)
	optionOf   = map[string]string{"--tag-map": "TagMap", "--min-precision": "MinPrecision", "--whole-sentences": "WholeSentences"}
)

func withoutFlags(err error) error {
	text := flagName.ReplaceAllStringFunc(flagRemedy.ReplaceAllString(err.Error(), ""), func(flag string) string {
		return cmp.Or(optionOf[flag], "the setting "+flag[2:])
	})
	return plainError{text, err}
}
