package models_test

import (
	"strings"
	"testing"

	"github.com/chunkbeam/chunkbeam/internal/rawtext/language"
	"github.com/chunkbeam/chunkbeam/models/internal/archive"
)

func builtInIdentifier(t testing.TB) *language.Model {
	t.Helper()
	m, err := language.Load(unpackedFiles(t, archive.LanguagesFile))
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// The texts are model-written.
var lackedLanguages = map[string]string{
	"Danish":      "Færgen sejler ikke i dag, fordi det blæser meget. Vi bliver hjemme og venter på, at vejret bliver bedre.",
	"Danish news": "Regeringen vil bruge flere penge på skoler og sygehuse næste år. Det sagde ministeren på et møde i mandags.",
	"Norwegian":   "Fergen går ikke i dag fordi det blåser mye. Vi blir hjemme og venter på at været skal bli bedre.",
	"Nynorsk":     "Eg veit ikkje kva tid bussen kjem. Dei seier at vegen er stengd etter raset i går.",
	"Icelandic":   "Ferjan siglir ekki í dag vegna veðurs. Við verðum heima og bíðum eftir því að það lægi.",
	"Slovak":      "Vláda chce budúci rok dať viac peňazí na školy a nemocnice. Minister to povedal v pondelok po rokovaní.",
	"Slovak talk": "Neviem, kedy príde autobus, ale počkám tu. Moja sestra sa vráti až večer a potom pôjdeme spolu do mesta.",
	"Slovene":     "Vlada bo prihodnje leto namenila več denarja za šole. To je minister povedal v ponedeljek po seji.",
	"Croatian":    "Trajekt danas ne plovi zbog jakog vjetra. Ostat ćemo kod kuće i čekati da se vrijeme popravi.",
	"Bulgarian":   "Правителството ще даде повече пари за училища и болници. Това каза министърът след срещата в понеделник.",
	"Serbian":     "Влада ће следеће године дати више новца за школе. То је министар рекао у понедељак после седнице.",
	"Belarusian":  "Паром сёння не ходзіць праз моцны вецер. Мы застанемся дома і будзем чакаць лепшага надвор'я.",
	"Kazakh":      "Бүгін қатты жел соғып тұр. Біз үйде қалып, ауа райының жақсаруын күтеміз.",
	"Catalan":     "El govern vol donar més diners a les escoles i als hospitals. Ho va dir el ministre dilluns després de la reunió.",
	"Galician": "O goberno quere dar máis cartos ás escolas e aos hospitais. " +
		"Díxoo onte a ministra despois dunha xuntanza coa xente do concello.",
	"Latin":       "Nautae in portu manent, quod ventus hodie nimis vehemens est. Cras tamen ad insulam navigabunt.",
	"Afrikaans":   "Die veerboot vaar nie vandag nie, want die wind is te sterk. Ons sal by die huis bly en vir beter weer wag.",
	"Hungarian":   "A komp ma nem jár, mert nagyon erős a szél. Otthon maradunk, és megvárjuk, amíg jobb lesz az idő.",
	"Estonian":    "Praam täna ei sõida, sest tuul on liiga tugev. Me jääme koju ja ootame, kuni ilm paremaks läheb.",
	"Lithuanian":  "Keltas šiandien neplaukia, nes vėjas per stiprus. Liksime namie ir lauksime geresnio oro.",
	"Azerbaijani": "Bu gün külək çox güclü olduğu üçün gəmi işləmir. Biz evdə qalıb havanın düzəlməsini gözləyəcəyik.",
	"Tagalog":     "Hindi aalis ang barko ngayon dahil malakas ang hangin. Mananatili kami sa bahay hanggang bukas.",
	"Swahili":     "Meli haisafiri leo kwa sababu ya upepo mkali. Tutakaa nyumbani na kusubiri hali ya hewa iwe nzuri.",
	"Welsh":       "Nid yw'r fferi yn hwylio heddiw oherwydd y gwynt. Byddwn ni'n aros gartref nes bod y tywydd yn well.",
	"Gaelic": "Chan eil am bàta a' seòladh an-diugh oir tha a' ghaoth ro làidir. " +
		"Fuirichidh sinn aig an taigh gus am bi an t-sìde nas fheàrr.",
	"Greek":   "Το πλοίο δεν φεύγει σήμερα λόγω του αέρα. Θα μείνουμε στο σπίτι.",
	"Urdu":    "تیز ہوا کی وجہ سے آج کشتی نہیں چلے گی۔ ہم گھر پر رہیں گے اور موسم بہتر ہونے کا انتظار کریں گے۔",
	"Marathi": "जोरदार वाऱ्यामुळे आज बोट जाणार नाही. आम्ही घरीच थांबू आणि हवामान सुधारण्याची वाट पाहू.",
	"Nepali":  "आज धेरै हावा चलेकाले डुङ्गा जाँदैन। हामी घरमै बस्छौं र मौसम राम्रो हुने बेलासम्म पर्खन्छौं।",
	"Yiddish": "די שיף פֿאָרט נישט הײַנט, װײַל דער װינט איז צו שטאַרק. מיר װעלן בלײַבן אין דער הײם.",
	"Tamil":   "இன்று காற்று பலமாக வீசுகிறது. நாங்கள் வீட்டில் இருப்போம்.",
}

func TestALanguageThatWeLackDoesNotPassAsItsNeighbour(t *testing.T) {
	m := builtInIdentifier(t)
	for name, text := range lackedLanguages {
		if got := m.Identify(text); got != language.Other {
			t.Errorf("%s is taken for %q", name, got)
		}
	}
}

func TestOddTextGetsItsLanguage(t *testing.T) {
	m := builtInIdentifier(t)
	for _, c := range [][2]string{
		{"en", "omg cant believe u did that lol 😂 @jo_ann #fail http://t.example/xYz"},
		{"en", "Ferry Fares Rise As Storm Closes Harbour"},
		{"en", "MAYOR OPENS NEW BRIDGE AFTER LONG DELAY"},
		{"en", "Kubelet restarts etcd via systemd when cgroup v2 is set; see kubeadm, CoreDNS and gRPC for the TLS config."},
		{"en", "Phosphorylation of STAT3 by JAK2 upregulates survivin in hepatocytes. " +
			"Ruxolitinib abrogated pSTAT3 immunoreactivity in xenografts."},
		{"en", "Wojciech Szczęsny, Kylian Mbappé and Nguyễn Quang Hải met Björn Åkesson in São Paulo."},
		{"en", "The word Москва is written 莫斯科 in Chinese, and we use both in the index."},
		{"en", "The dog barked."},
		{"de", "Das Deployment läuft über Kubernetes, und der Load Balancer cached die Requests im Backend."},
		{"de", "Sturm legt Fährverkehr lahm"},
		{"fr", "mdr jsp pk il a fait ça, c'est trop bizarre"},
		{"es", "jajaja q bueno, no puedo creer lo q pasó ayer"},
		{"pt", "kkkk vc viu o jogo ontem? foi muito bom"},
		{"sv", "Färjan går inte i dag eftersom det blåser mycket. Vi stannar hemma och väntar på bättre väder."},
		{"cs", "Přívoz dnes nejezdí, protože fouká silný vítr. Zůstaneme doma a počkáme na lepší počasí."},
		{"pl", "Prom dziś nie pływa, bo wieje silny wiatr. Zostaniemy w domu."},
		{"ru", "Мы обновили Docker и Kubernetes, но deploy всё равно падает."},
		{"uk", "Пором сьогодні не ходить через сильний вітер. Ми залишимося вдома."},
		{"hi", "तेज़ हवा के कारण आज नाव नहीं चलेगी। हम घर पर रहेंगे।"},
		{"zh", "我们用Python和open source写了demo。"},
		{"zh", "這兩件事沒有關係，我們明天再談。"},
		{"yue", "佢哋今日唔返工，我哋去邊度食飯呀？"},
		{"ja", "東京都は新しい計画を発表した。"},
		{"ko", "오늘은 Python 공부를 했다."},
		{"th", "วันนี้เรือไม่ออกเพราะลมแรง"},
		{"", "12 345, 67.8"},
		{"", "Hello"},
		{"", "https://example.org/the/long/way/home"},
		{"", "\xff\xfe"},
	} {
		if got := m.Identify(c[1]); got != c[0] {
			t.Errorf("%s: got %q, want %q", c[1], got, c[0])
		}
	}
}

func TestOnlyAClearlyForeignSentenceIsReported(t *testing.T) {
	m := builtInIdentifier(t)
	for text, want := range map[string]string{
		"The keeper lit the lamp before the storm came in .":                    "",
		"Der Wärter hat die Lampe vor dem Sturm angezündet , und er ist müde .": "de",
		"我们 今天 下午 在 学校 的 图书馆 里 看 了 很多 书 。":                                      "zh",
		"A komp ma nem jár , mert nagyon erős a szél és hideg az idő .":         language.Other,
		"Los Angeles , San Diego , Las Vegas":                                   "",
		"c'est la vie":                                                          "",
	} {
		if got := m.Other(strings.Fields(text), "en"); got != want {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}
