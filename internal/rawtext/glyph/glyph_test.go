package glyph

import (
	"maps"
	"slices"
	"strings"
	"testing"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

func TestUnits(t *testing.T) {
	// A bar stands between units; the text is the same without the bars.
	for _, want := range []string{
		"我|用|iPhone15|打|電|話",
		"約|3.5%|和|1,000|元|,|12:30|到",
		"1|,|2|,|3", "１|，|０００", "１２．５％",
		"e-mail|、|AT&T|、|C++|、|C#|、|don't|.",
		"見|https://example.org/a_(b)?x=1&y=%20#top|。",
		"(|http://example.org/a|)|.",
		"上|www.example.org/|新|聞",
		"example.org:8080/x|，|好",
		"ｈｔｔｐ：／／ｅｘａｍｐｌｅ．ｏｒｇ／ａ|，|好",
		"寄|first.last+tag@example.org|。", "88+a@example.org",
		"👨‍👩‍👧|👍🏽|❤️|🇹🇼|🇯🇵|1️⃣|好|#️⃣",
		"𠀀|葛\U000E0100|cafe\u0301s|，|Привет|和|カタカナ",
		"\u0301|好\u200b|……|——|!|!",
		"\xff|\xfe|好|\x00",
	} {
		text := strings.ReplaceAll(want, "|", "")
		var got []string
		for _, u := range NewNormaliser(nil).Units(nil, text) {
			got = append(got, text[u.Start:u.End])
		}
		if got := strings.Join(got, "|"); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestNumbersOfOneFormAreAlike(t *testing.T) {
	u := NewNormaliser(nil).Units(nil, "1988 ２０２４ 2024 12")
	if u[0].General != u[1].General || u[0].General == u[3].General || u[0].Code == u[1].Code || u[1].Code != u[2].Code {
		t.Errorf("units: %+v", u)
	}
}

func TestKeyIsNFKC(t *testing.T) {
	f := NewNormaliser(nil)
	for r := rune(1); r < 0x30000; r++ {
		if unicode.In(r, unicode.Cf, unicode.Cs, unicode.Variation_Selector) || r > planeSize && r%7 != 0 {
			continue
		}
		var buffer []byte
		word := "e" + string(r)
		if got, want := f.Key(word, &buffer), norm.NFKC.String(word); got != want {
			t.Fatalf("key of %+q is %+q, want %+q", word, got, want)
		}
	}
}

func TestVariants(t *testing.T) {
	earlier, err := ParseVariants("# a comment\n裏 裡\n\n峯\t峰\n𠀀 一\n", nil)
	if err != nil {
		t.Fatal(err)
	}
	table, err := ParseVariants("峰 峯\n里 裏\n", earlier)
	if want := map[rune]rune{'裏': '裡', '里': '裡', '峰': '峯', '𠀀': '一'}; err != nil || !maps.Equal(table, want) {
		t.Fatalf("got %q, %v; want %q", table, err, want)
	}
	var buffer []byte
	if got := NewNormaliser(table).Key("家裏\uFE00𠀀Ａ", &buffer); got != "家裡一A" {
		t.Errorf("key is %q", got)
	}
	for text, want := range map[string]string{
		"裏 裡\n峯\n":      "line 2: \"峯\" is not two characters",
		"裏面 裡面":         "line 1",
		"裏 裡\n\n裏 里":    "line 3: 裏 already stands for 裡 on line 1",
		"裏 裡\n裡 里\n里 裏": "line 3: 里 and 裏 stand for each other",
	} {
		if _, err := ParseVariants(text, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestRadical(t *testing.T) {
	for r, want := range map[rune]int32{'一': 1, '你': 9, '河': 85, '海': 85, '說': 149, '龠': 214, 'a': 0, '𠀀': 0} {
		if got := Radical(r); got != want {
			t.Errorf("radical of %c is %d, want %d", r, got, want)
		}
	}
}

func TestRoleOf(t *testing.T) {
	var got []Role
	for _, key := range []string{"好", "-3", ",", "...", "「", "》", "——", "、", "*", "$"} {
		got = append(got, RoleOf(key))
	}
	if want := []Role{NoRole, NoRole, Comma, Ellipsis, OpenQuote, CloseBracket, Dash, Pause, OtherMark, Sign}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
