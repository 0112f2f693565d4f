package corpus

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/corpus/charset"
	"github.com/chunkbeam/chunkbeam/internal/corpus/format"
	"github.com/chunkbeam/chunkbeam/internal/corpus/formats"
	"github.com/chunkbeam/chunkbeam/internal/corpus/lines"
	"github.com/chunkbeam/chunkbeam/internal/corpus/rows"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tree"
)

// Formats lists the values of Options.Format.
var Formats = formats.Names()

// formatAliases are other names that users know the formats by.
var formatAliases = map[string]string{
	"auto": "", "brown": format.Tagged, "slash": format.Tagged, "underscore": format.Tagged,
	"pos": format.PennPOS, "pku": format.PeoplesDaily, "conll-u": format.CoNLLU, "ptb": format.Penn,
	"ctb": format.Penn, "tsv": format.CoNLL, "cupt": format.CoNLLU, "vertical": format.Vertical, "text": format.Raw,
}

// FormatName returns a format as Formats spells it.
func FormatName(given string) string {
	given = strings.ToLower(given)
	if name, ok := formatAliases[given]; ok {
		return name
	}
	return given
}

// Validate reports an option that has no meaning.
func (o Options) Validate() error {
	h := o.hints()
	if h.Format != "" && !slices.Contains(Formats, h.Format) {
		return fmt.Errorf("unknown format %q (want one of %s)", o.Format, strings.Join(Formats, ", "))
	}
	if !slices.Contains([]string{"", "top", "base", "flat", tree.All}, o.Chunks) {
		return fmt.Errorf("unknown kind of chunk %q (want top, base, flat or all)", o.Chunks)
	}
	if !slices.Contains([]string{"", "upos", "xpos"}, h.TagColumn) {
		return fmt.Errorf("unknown tag column %q (want upos or xpos; choose other columns with --columns)", o.TagColumn)
	}
	if n := len(h.Columns); n == 1 || n > 3 || slices.Contains(h.Columns, "") || slices.Contains(h.Columns, "0") {
		return fmt.Errorf("columns %q: want WORD,TAG or WORD,TAG,CHUNK, each a name or a number from 1", o.Columns)
	}
	if o.TextColumn != "" && (o.Columns != "" || !formats.MayBeRaw(h.Format)) {
		return errors.New("--text-column is for untagged documents, so it goes with neither --columns nor the --format of tagged text")
	}
	_, err := charset.Lookup(o.Encoding)
	return err
}

func (o Options) hints() rows.Hints {
	h := rows.Hints{Format: FormatName(o.Format), TagColumn: strings.ToLower(o.TagColumn), Trusted: o.trusted}
	h.TextColumn, h.IDColumn, h.Raw = o.TextColumn, o.IDColumn, o.raw
	if o.Columns != "" {
		for name := range strings.SplitSeq(o.Columns, ",") {
			h.Columns = append(h.Columns, strings.TrimSpace(name))
		}
	}
	return h
}

// DecodeText returns a side file, such as a word list, as UTF-8 with LF after
// each line. An empty encoding is detected.
func DecodeText(data []byte, encoding string) (string, error) {
	given, err := charset.Lookup(encoding)
	if err != nil {
		return "", err
	}
	return lines.Text(data, given)
}
