package corpus

import (
	"strings"
	"testing"
)

const (
	// In Big5 the second bytes of 許功蓋, 會 and 也 are \, | and ].
	traditional = "許功蓋/Nb 也/D 會/D 來/VA 我們/Nh 的/DE 學校/Nc 。/PERIODCATEGORY"
	simplified  = "我们/r 今天/t 在/p 学校/n 开会/v 。/w"
	western     = "The/DT café/NN ’s/POS naïve/JJ owner/NN paid/VBD £/# 5/CD"
)

func TestEncodingsAreDetected(t *testing.T) {
	for _, c := range [][3]string{
		{"big5", "big5", traditional}, {"gbk", "gb18030", simplified}, {"gbk", "gb18030", traditional},
		{"windows-1252", "windows-1252", western}, {"windows-1252", "windows-1252", "régime/NN à/IN été/NN"},
		{"utf-16le", "utf-16le", traditional}, {"utf-16be", "utf-16be", "一/Neu 上/Ncd 不/D 而/Cbb"},
	} {
		r := readText(t, Options{}, encode(t, c[0], c[2]+"\n"))
		r.want(t, c[2], 0)
		if guessed := !strings.HasPrefix(c[0], "utf"); r.reports[0].Encoding != c[1] || guessed != (len(r.reports[0].Notes) == 1) {
			t.Errorf("%s: report is %+v", c[0], r.reports[0])
		}
	}
}

func TestEncodingThatShowsLate(t *testing.T) {
	const plain = "The/DT start/NN is/VBZ plain/JJ\n"
	n := 2 * headBytes / len(plain)
	// In GBK, 模 is also valid UTF-8.
	texts := map[string]string{"big5": traditional, "gbk": "模/n\n" + simplified, "windows-1252": western, "utf-8": western}
	for encoding, late := range texts {
		text := strings.Repeat(plain, n) + strings.Repeat(late+"\n"+strings.Repeat(plain, 50), 3)
		r, _ := sameInShards(t, Options{}, writeFile(t, t.TempDir(), "late", encode(t, encoding, text)), 100_000, 3000)
		if r.String()+"\n" != text || len(r.rejects) > 0 {
			t.Errorf("%s is misread: %+v", encoding, r.reports)
		}
	}
}

func TestUnclearEncodingsAreRefused(t *testing.T) {
	for encoding, text := range map[string]string{
		"windows-1251": "Мы/PRON читаем/VERB новую/ADJ книгу/NOUN сегодня/ADV",
		"shift_jis":    "これ/N は/P わたし/N の/P ほん/N です/V",
		"euc-kr":       "나는/NP 오늘/MAG 학교에/NNG 갑니다/VV 그리고/MAJ 책을/NNG 읽습니다/VV",
		"big5":         "鱟/Na x/FW",
	} {
		path := writeFile(t, t.TempDir(), "corpus", encode(t, encoding, "ok/UH fine/JJ\n"+text+"\n"))
		wantError(t, Options{}, path, "corpus: line 2", "--encoding")
		read(t, Options{Encoding: encoding}, path).want(t, "ok/UH fine/JJ\n"+text, 0)
	}
}

func TestDamagedLinesAreRejected(t *testing.T) {
	r := readText(t, Options{}, simplified+"\ncaf\xE9/NN open/JJ\n"+simplified+"\n")
	if r.want(t, simplified+"\n"+simplified, 1); r.rejects[0].Line != 2 || !strings.Contains(r.rejects[0].Cause, "--encoding") {
		t.Errorf("reject is %+v", r.rejects[0])
	}
	// Chinese long after text that was rightly taken for Western.
	data := append(encode(t, "latin1", strings.Repeat(western+"\n", 2000)), encode(t, "gbk", simplified)...)
	if r := readText(t, Options{}, data); len(r.sentences) != 2000 || len(r.rejects) != 1 {
		t.Errorf("%d sentences and %d rejects", len(r.sentences), len(r.rejects))
	}
}

func TestDecodeText(t *testing.T) {
	for _, data := range [][]byte{
		[]byte("\uFEFF台北市\r高雄市\r\n中國"), encode(t, "big5", "台北市\n高雄市\n中國\n"), encode(t, "utf-16le", "\uFEFF台北市\r\n高雄市\r\n中國"),
	} {
		if got, err := DecodeText(data, ""); got != "台北市\n高雄市\n中國\n" || err != nil {
			t.Errorf("%q gives %q, %v", data, got, err)
		}
	}
	if _, err := DecodeText([]byte("ok\n\xFF\xFF"), "utf-8"); err == nil || !strings.Contains(err.Error(), "line 2") {
		t.Errorf("damage gives %v", err)
	}
}
