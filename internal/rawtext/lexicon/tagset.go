package lexicon

import (
	"maps"
	"slices"
	"strings"

	"github.com/chunkbeam/chunkbeam/internal/base/binfmt"
	"github.com/chunkbeam/chunkbeam/internal/base/intern"
	"github.com/chunkbeam/chunkbeam/internal/corpus/tagset"
)

// MaxClasses is the most classes in a Tagset.
const MaxClasses = 80

// Tagset numbers the tags that a tagger predicts, commonest first, and groups
// them into classes. Context decides a word's class, and the word its tag.
type Tagset struct {
	Tags, Classes intern.Table
	// ClassOf holds the class of each tag.
	ClassOf []int32
}

// Cut returns a POS layer of a tag, but leaves CKIP's punctuation tags whole.
func Cut(tag string, layer int) string {
	if tagset.IsMark(tag) {
		return tag
	}
	return tagset.Layer(tag, layer)
}

// NewTagset groups counted tags. A layered tag's class is its second layer, and
// any other tag is a class of its own. Past MaxClasses, a rare tag joins the
// class whose name starts most like it.
func NewTagset(counts map[string]int, layered bool) *Tagset {
	t := &Tagset{}
	tags := slices.Sorted(maps.Keys(counts))
	slices.SortStableFunc(tags, func(a, b string) int { return counts[b] - counts[a] })
	for _, tag := range tags {
		t.Tags.ID(tag)
		name := tag
		if layered {
			name = Cut(tag, 2)
		}
		if t.Classes.Len() < MaxClasses {
			t.Classes.ID(name)
		}
		t.ClassOf = append(t.ClassOf, t.nearestClass(name))
	}
	return t
}

func (t *Tagset) nearestClass(name string) int32 {
	if class := t.Classes.Find(name); class >= 0 {
		return class
	}
	for n := len(name); ; n-- {
		if class := slices.IndexFunc(t.Classes.Names(), func(c string) bool { return strings.HasPrefix(c, name[:n]) }); class >= 0 {
			return int32(class)
		}
	}
}

// Meant returns the classes that a tag from elsewhere may stand for: its own,
// or those of the tags that it is a layer of, as P is of P21.
func (t *Tagset) Meant(tag string) []int32 {
	if id := t.Tags.Find(tag); id >= 0 {
		return []int32{t.ClassOf[id]}
	}
	if class := t.Classes.Find(Cut(tag, 2)); class >= 0 {
		return []int32{class}
	}
	var classes []int32
	for id, name := range t.Tags.Names() {
		if strings.HasPrefix(name, tag) && !tagset.IsMark(name) && !slices.Contains(classes, t.ClassOf[id]) {
			classes = append(classes, t.ClassOf[id])
		}
	}
	return classes
}

func (t *Tagset) write(w *binfmt.Writer) {
	w.Texts(t.Classes.Names())
	w.Texts(t.Tags.Names())
	for _, class := range t.ClassOf {
		w.Uint(int(class))
	}
}

func readTagset(r *binfmt.Reader) *Tagset {
	t := &Tagset{}
	readNames(r, &t.Classes)
	readNames(r, &t.Tags)
	for range t.Tags.Len() {
		t.ClassOf = append(t.ClassOf, int32(r.Below(t.Classes.Len())))
	}
	if n := t.Classes.Len(); n == 0 || n > MaxClasses {
		r.Fail("too many or too few tags")
	}
	for class := range int32(t.Classes.Len()) {
		if r.Err() == nil && !slices.Contains(t.ClassOf, class) {
			r.Fail("a class has no tag")
		}
	}
	return t
}

func readNames(r *binfmt.Reader, table *intern.Table) {
	names := r.Texts()
	table.Reserve(len(names))
	for id, name := range names {
		if table.ID(name) != int32(id) {
			r.Fail("a name is listed twice")
			return
		}
	}
}
