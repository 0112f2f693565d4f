package main

import (
	"fmt"
	"testing"
)

func TestExtract(t *testing.T) {
	got, err := extract("# Unicode version: 15.0.0\n" +
		"U+88E1\tkSemanticVariant\tU+88CF<kLau,kMatthews\nU+88CF\tkSemanticVariant\tU+88E1\n" +
		"U+88E1\tkSimplifiedVariant\tU+88E1 U+91CC\nU+540E\tkTraditionalVariant\tU+5F8C\nU+571F\tkSpoofingVariant\tU+58EB\n")
	if want := fmt.Sprintf(header, "15.0.0") + "後 > 后\n裏 = 裡\n裡 > 里\n"; got != want || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
	if _, err := extract("U+88E1\tkZVariant\t裏\n"); err == nil {
		t.Error("a faulty line passed")
	}
}
