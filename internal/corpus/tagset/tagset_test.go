package tagset

import (
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/schemas"
)

func TestLayersOfTsaisExample(t *testing.T) {
	for k, want := range []string{"Ndabe", "N", "Nd", "Nda", "Ndab", "Ndabe", "Ndabe"} {
		if got := Layer("Ndabe", k); got != want {
			t.Errorf("layer %d is %s", k, got)
		}
	}
	if got := Layer("VC2[+NEG]", 5); got != "VC2" {
		t.Errorf("the feature stays in %s", got)
	}
}

func TestOnlySinicaTagsAreCKIP(t *testing.T) {
	for tags, want := range map[string]bool{
		"Nhaa VC2 DE Nab PERIODCATEGORY": true, "NH D VC NA": true, "DT NN VBZ IN NNP .": false,
		"PN AD VV DEG NN PU": false, "NOUN VERB ADP DET": false, "r d v u n w": false, "at nn bez np": false,
	} {
		if IsCKIP([]schemas.Sentence{{Tags: strings.Fields(tags)}}) != want {
			t.Errorf("%s: want %v", tags, want)
		}
	}
}
