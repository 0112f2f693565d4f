package main

// givenAbbreviations join those that the corpora show, which are few where the corpora are small.
// Titles never end a sentence, others may, and numbering words are abbreviations only before a number.
var givenAbbreviations = map[string]struct{ titles, others, numbering string }{
	"cs": {"např tzv tj resp mj ing mgr bc mudr judr phdr doc sv", "atd apod aj mil mld tis kč hod stol", "č čl odst str r s tel obr"},
	"de": {"z.b bzw ca ggf inkl evtl sog vgl hr fr st bspw zzgl dipl ing z d v", "usw mio mrd str jh chr geb tel u bzgl",
		"abs art abb bd kap tab"},
	"en": {"ms messrs mme mlle rev hon gov sen gen lt col capt sgt maj adm pres mt viz v",
		"al st sr co corp bros dept univ ave blvd rd approx est esp incl ft lb lbs oz ph.d eds misc govt assn calif " +
			"jan feb apr aug sep sept oct nov dec mon tue tues thu thur thurs fri",
		"nos figs eq eqs ch chap sec sect art ref refs tab para ext tel ca mar jun jul"},
	"es": {"sr sra srta sres dra dña lic ing avda ej sto sta", "ud uds ee uu aprox cía dpto al", "pág págs núm art cap tel"},
	"fi": {"esim mm ns ks vrt n", "jne ym yms tms milj mrd", "s klo puh"},
	"fr": {"mm mme mlle st ste", "av apr env éd al bd ex", "art chap tél"},
	"ga": {"m.sh", "srl teo co", "uimh lch"},
	"hi": {"डॉ प्रो", "", ""},
	"id": {"bpk drs ir jl yth hj sdr", "dll dsb dkk tbk pt", "hlm rp"},
	"it": {"sig sigg dott avv ing on sen cfr es", "ecc ca al", "art pag n cap tel"},
	"nl": {"dhr mevr mw drs ir ing bijv bv ca st resp incl excl", "enz jl", "blz art tel"},
	"pt": {"sr sra srs dra eng av sto sta exmo", "ltda cia aprox al", "pág art n cap tel"},
	"ro": {"dl dna str sf ing ex", "aprox mil al", "art alin pag tel"},
	"ru": {"ул проф акад св напр т англ лат", "г гг др пр руб коп тыс млн млрд в вв д е п ок", "см стр ст рис табл с тел"},
	"sv": {"t.ex bl.a s.k dvs ca resp inkl jfr", "osv m.m m.fl kr", "kl s kap tel"},
	"tr": {"doç av sn yrd örn bkz", "vb cad sok mah ltd şti yy", "s tel"},
	"uk": {"вул проф акад св напр ім т", "р рр грн тис млн млрд ін м д п", "див стор ст рис табл с тел"},
	"vi": {"tp ts gs pgs ths bs", "v.v", ""},
}
