package charset

import (
	"bytes"
	"errors"
	"math"
	"strings"
	"sync"
	"unicode/utf8"

	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
)

// Window is how many bytes Detect looks at.
const Window = 64 << 10

// ErrUnclear is the error of Detect.
var ErrUnclear = errors.New("the text is not UTF-8, and its encoding is not clear " +
	"(name it with --encoding, such as big5, gbk or windows-1252)")

// Detect names the encoding of text from the Window bytes that begin at its
// first byte above 127. It knows UTF-8, Windows-1252, Big5 and GB18030. before
// is the byte in front of data, or 0.
func Detect(before byte, data []byte) (Charset, error) {
	if len(data) >= Window {
		// No encoding has a space or line end inside a character.
		data = data[:Window]
		if cut := bytes.LastIndexAny(data, " \t\r\n"); cut > 0 {
			data = data[:cut]
		}
	}
	if utf8.Valid(data) {
		return Charset{Name: nameUTF8}, nil
	}
	valid, invalid := countUTF8(data)
	if valid >= 2*invalid {
		return Charset{Name: nameUTF8}, nil
	}
	if valid == 0 && isWestern(before, data) {
		return Charset{Name: nameWestern, Guessed: true}, nil
	}
	big5, gb := weigh(nameBig5, data), weigh(nameGB, data)
	switch {
	case big5.beats(gb):
		return Charset{Name: nameBig5, Guessed: true}, nil
	case gb.beats(big5):
		return Charset{Name: nameGB, Guessed: true}, nil
	}
	return Charset{}, ErrUnclear
}

// countUTF8 counts the characters of several bytes, and the bytes that are in none.
func countUTF8(data []byte) (valid, invalid int) {
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if size > 1 {
			valid++
		} else if r == utf8.RuneError {
			invalid++
		}
		data = data[size:]
	}
	return valid, invalid
}

// westernSigns are the signs of Windows-1252 that running text uses: € … ‘ ’ “ ” • – — ™,
// the no-break space, ¡ ¢ £ ¥ § © « ® ° ± ´ µ ¶ · » ¼ ½ ¾ ¿ × ÷ and the like.
const westernSigns = "\x80\x84\x85\x91\x92\x93\x94\x95\x96\x97\x99\xA0\xA1\xA2\xA3\xA5\xA7\xA9\xAA\xAB\xAD" +
	"\xAE\xB0\xB1\xB2\xB4\xB5\xB6\xB7\xBA\xBB\xBC\xBD\xBE\xBF\xD7\xF7"

// isWestern reports whether nearly all bytes above 127 stand where Western
// text has them: accented letters among plain ones, and signs on their own.
func isWestern(before byte, data []byte) bool {
	at := func(i int) byte {
		switch {
		case i == -1:
			return before
		case i < 0 || i >= len(data):
			return 0
		}
		return data[i]
	}
	var fits, total int
	for i, c := range data {
		if c < utf8.RuneSelf {
			continue
		}
		total++
		prev, next, after := at(i-1), at(i+1), at(i+2)
		alone := prev < utf8.RuneSelf && next < '@' // no trail byte of Big5 or GBK is below @
		switch {
		case strings.IndexByte(westernSigns, c) >= 0:
			// Quotes, dashes and no-break spaces are no lead bytes of Big5 or GB2312.
			if alone || c <= 0xA0 && (prev < utf8.RuneSelf || next < utf8.RuneSelf) ||
				prev < utf8.RuneSelf && (next == '_' && isLetter(after) || isLetter(next) && isLetter(after)) {
				fits++
			}
		case c >= 0xC0 || strings.IndexByte("\x8A\x8C\x8E\x9A\x9C\x9E\x9F", c) >= 0:
			if alone || isLetter(prev) || isLetter(next) && (isLetter(after) || after >= 0xE0 || c >= 0xE0 && prev < utf8.RuneSelf) ||
				prev >= 0xC0 && isLetter(at(i-2)) || next == '_' && prev < utf8.RuneSelf {
				fits++
			}
		}
	}
	return 10*fits >= 9*total
}

func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' }

// frequent holds Chinese punctuation and several hundred of the commonest
// characters, simplified and traditional. They make up over half of any
// Chinese text, and a tenth or less of text decoded the wrong way.
const frequent = "\u3000，。、：；？！「」『』“”（）《》…—０１２３４５６７８９" +
	"一二三四五六七八九十百千万萬两兩个個年月日时時分天今明昨半第每些多少几幾次点點" +
	"我你他她它们們自己这這那哪谁誰什么麼其此各的了着著过過得地之所吗嗎呢吧啊" +
	"是有在不没沒无無未非也都就又再还還才只很最更太已经經正将將会會能可要想应應该該" +
	"和与與及或但而且因为為以如果然虽雖于於从從到对對向把被给給让讓比由跟同当當" +
	"上下中内內外前后後里裡裏间間边邊面东東西南北大小高长長新老好美重全真深快近远遠" +
	"人民家国國子女男母父妈媽爸孩朋友师師生学學校书書文字语語话話言名身心手头頭眼口" +
	"说說看见見听聽问問知道来來去出入进進回起走行开開关關做作用吃喜欢歡爱愛住打找买買写寫" +
	"发發现現成立建设設定变變化动動展表示认認感觉覺解决決提供使加收接受放带帶持保参參" +
	"工业業产產品公司市场場社政府法理制度机機电電车車水火山海河江湖花物气氣风風光色" +
	"事情意思方式实實体體本原主部位力量性质質相通常特别別样樣种種类類等利系统統" +
	"世界台臺湾灣华華京省县縣区區镇鎮乡鄉村城路街州门門元钱錢资資金教育研究活题題" +
	"科技术術报報总總期先始结結合共代员員组組务務计計管议議军軍战戰平安白红紅乐樂" +
	"数數目指处處任何像几直更球星游遊条條许許需请請谢謝难難清达達运運环環境"

// Rough probabilities of one character of Chinese text, as logarithms: each
// class's share of text, spread over its members.
var (
	logFrequent = math.Log(0.65 / 600)
	logCommon   = math.Log(0.33 / 6500)
	logRare     = math.Log(0.02 / 14000)
	logInvalid  = math.Log(1e-9)
)

// logProbability covers the frequent characters and the first levels of
// GB2312 and Big5, which are those standards' characters in common use.
var logProbability = sync.OnceValue(func() map[rune]float64 {
	p := map[rune]float64{}
	level := func(decode func([]byte) ([]byte, error), first, last, lowestTrail int) {
		for code := first; code <= last; code++ {
			if code&0xFF >= lowestTrail {
				text, _ := decode([]byte{byte(code >> 8), byte(code)})
				r, _ := utf8.DecodeRune(text)
				p[r] = logCommon
			}
		}
	}
	level(simplifiedchinese.GBK.NewDecoder().Bytes, 0xB0A1, 0xD7F9, 0xA1)
	level(traditionalchinese.Big5.NewDecoder().Bytes, 0xA440, 0xC67E, 0x40)
	for _, r := range frequent {
		p[r] = logFrequent
	}
	p[utf8.RuneError] = logInvalid
	return p
})

// evidence is how Chinese some bytes look in one encoding.
type evidence struct {
	logLikelihood            float64
	chars, frequent, invalid int
}

func weigh(name string, data []byte) evidence {
	text, _ := Charset{Name: name}.NewDecoder().Decode(string(data))
	known := logProbability()
	var e evidence
	for _, r := range text {
		if r < utf8.RuneSelf {
			continue
		}
		p, ok := known[r]
		switch {
		case !ok:
			p = logRare
		case p == logFrequent:
			e.frequent++
		case p == logInvalid:
			e.invalid++
		}
		e.chars++
		e.logLikelihood += p
	}
	return e
}

// beats reports whether e reads as Chinese, and is a few hundred times as
// likely as the other reading. Japanese, Korean and Cyrillic text lacks the
// frequent characters in both.
func (e evidence) beats(other evidence) bool {
	return e.frequent >= 2 && 4*e.frequent >= e.chars && 20*e.invalid <= e.chars &&
		e.logLikelihood > other.logLikelihood+6
}
