package method_test

import (
	"reflect"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/method"
	"github.com/chunkbeam/chunkbeam/internal/store/keycount"
	"github.com/chunkbeam/chunkbeam/internal/testutil/methodtest"
	"github.com/chunkbeam/chunkbeam/schemas"
)

func TestCountersSeeBareClauses(t *testing.T) {
	for text, bare := range map[string]string{
		"[NP a b ] .":                                      "[NP a b ] .",
		"[NP a PAUSECATEGORY b ] PERIODCATEGORY":           "[NP a PAUSECATEGORY b ]",
		"[VP a ] [NP b COMMACATEGORY ] [X COMMACATEGORY ]": "[VP a ] [NP b ]",
	} {
		var got schemas.Sentence
		newCounter, err := method.OnBareClauses(func([]keycount.Source, method.Options) (keycount.NewCounter, error) {
			return func(keycount.Sink) keycount.Counter {
				return keycount.CounterFunc(func(s *schemas.Sentence) { got = *s })
			}, nil
		})(nil, method.Options{})
		if err != nil {
			t.Fatal(err)
		}
		given := methodtest.Sentence(text)
		newCounter(nil).Count(&given)
		if !reflect.DeepEqual(got, methodtest.Sentence(bare)) || !reflect.DeepEqual(given, methodtest.Sentence(text)) {
			t.Errorf("%s: counted %v, and left %v", text, got, given)
		}
	}
}
