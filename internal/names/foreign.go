package names

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/collsqlite/collsqlite/internal/locale"
	"github.com/collsqlite/collsqlite/internal/sqltext"
	"github.com/collsqlite/collsqlite/internal/suggest"
)

// sqlServerLocales gives the nearest CLDR order for each SQL Server designator.
const sqlServerLocales = `
	albanian=sq amharic=am arabic=ar armenian=hy assamese=as azeri_cyrillic=az-Cyrl azeri_latin=az bashkir=ba
	bengali=bn bosnian_cyrillic=bs-Cyrl bosnian_latin=bs breton=br chinese_hong_kong_stroke=zh-Hant chinese_prc=zh
	chinese_prc_stroke=zh-u-co-stroke chinese_simplified_pinyin=zh chinese_simplified_stroke_order=zh-u-co-stroke
	chinese_taiwan_bopomofo=zh-Hant-u-co-zhuyin chinese_taiwan_stroke=zh-Hant chinese_traditional_bopomofo=zh-Hant-u-co-zhuyin
	chinese_traditional_pinyin=zh-Hant-u-co-pinyin chinese_traditional_stroke_count=zh-Hant
	chinese_traditional_stroke_order=zh-Hant corsican=co croatian=hr cyrillic_general=ru czech=cs danish_greenlandic=da
	danish_norwegian=da dari=fa-AF divehi=dv estonian=et finnish_swedish=sv french=fr-CA frisian=fy georgian_modern_sort=ka
	german_phonebook=de-u-co-phonebk greek=el hebrew=he hindi=hi hungarian=hu hungarian_technical=hu icelandic=is
	indic_general=hi japanese=ja japanese_bushu_kakusu=ja-u-co-unihan japanese_unicode=ja japanese_xjis=ja kazakh=kk
	khmer=km korean=ko korean_wansung=ko lao=lo latin1_general=und latvian=lv lithuanian=lt macedonian_fyrom=mk
	maltese=mt maori=mi mapudungan=arn modern_spanish=es mohawk=moh nepali=ne norwegian=no pashto=ps persian=fa
	polish=pl romanian=ro romansh=rm sami_norway=se sami_sweden_finland=se serbian_cyrillic=sr serbian_latin=sr-Latn
	slovak=sk slovenian=sl syriac=syr tamazight=tzm tatar=tt thai=th tibetan=bo traditional_spanish=es-u-co-trad
	turkish=tr turkmen=tk uighur=ug ukrainian=uk upper_sorbian=hsb urdu=ur uzbek_latin=uz vietnamese=vi welsh=cy yakut=sah
	altdiction=und danish=da scandinavian=da swedishstd=sv swedishphone=sv`

// mysqlLocales does the same for MySQL's names that have no language code.
const mysqlLocales = `
	general=und general_mysql500=und unicode=und unicode_520=und croatian=hr czech=cs danish=da esperanto=eo estonian=et
	german2=de-u-co-phonebk hungarian=hu icelandic=is latvian=lv lithuanian=lt persian=fa polish=pl roman=la romanian=ro
	sinhala=si slovak=sk slovenian=sl spanish=es spanish2=es-u-co-trad swedish=sv turkish=tr vietnamese=vi`

type foreignNames struct {
	sqlServer, mysql, mysql0900 *regexp.Regexp
	sqlServerLocales            map[string]string
	mysqlLocales                map[string]string
}

var foreign = sync.OnceValue(func() foreignNames {
	table := func(list string) map[string]string {
		m := map[string]string{}
		for _, pair := range strings.Fields(list) {
			name, tag, _ := strings.Cut(pair, "=")
			m[name] = tag
		}
		return m
	}
	return foreignNames{
		sqlServer: regexp.MustCompile(`^(?:sql_)?(\w+?)(?:_(?:90|100|140|160))?(?:_pref)?(?:_cp\d+)?` +
			`_(c[is])_(a[is])(_ks)?(_ws)?(_vss)?(?:_sc)?(?:_utf8)?$`),
		mysql:            regexp.MustCompile(`^utf8(?:mb[34])?_(\w+)_ci$`),
		mysql0900:        regexp.MustCompile(`^utf8mb4_(?:(\w+)_)?0900_(ai_ci|as_ci|as_cs|as_cs_ks)$`),
		sqlServerLocales: table(sqlServerLocales),
		mysqlLocales:     table(mysqlLocales),
	}
})

// parseForeign reads a name of SQL Server or MySQL, and reports whether it is one.
func parseForeign(name string) (d Definition, ok bool, err error) {
	if len(name) < len("lao_ci_as") || strings.Count(name, "_") < 2 {
		return d, false, nil
	}
	f := foreign()
	if m := f.mysql0900.FindStringSubmatch(name); m != nil {
		d, err = mysql0900(m[1], m[2])
		return d, true, err
	}
	if m := f.mysql.FindStringSubmatch(name); m != nil && f.mysqlLocales[m[1]] != "" {
		d, err = Tag(f.mysqlLocales[m[1]])
		return d.With(sqltext.NoCase | sqltext.NoAccent | sqltext.RTrim), true, err // these are PAD SPACE
	}
	if m := f.sqlServer.FindStringSubmatch(name); m != nil && f.sqlServerLocales[m[1]] != "" {
		d, err = Tag(f.sqlServerLocales[m[1]])
		if m[6] != "" {
			err = errors.New("_VSS is not supported, as variation selectors are always ignored; leave it out")
		}
		d.Tag.Options[locale.Strength] = map[string]string{"ai": "level1", "as": "level2"}[m[3]]
		d.Tag.Options[locale.CaseLevel] = map[string]string{"cs": "true"}[m[2]]
		d.RTrim, d.Kana, d.Width = true, m[4] != "", m[5] != ""
		return d, true, err
	}
	return d, false, nil
}

func mysql0900(language, sensitivity string) (Definition, error) {
	tag := strings.NewReplacer("_pb", "-u-co-phonebk", "_trad", "-u-co-trad").Replace(language)
	if tag == "" {
		tag = "und"
	}
	d, err := Tag(tag)
	if errors.Is(err, locale.ErrLanguage) {
		err = fmt.Errorf("unknown language %q; %s", language, suggest.Hint(language, locale.Languages()))
	}
	switch sensitivity {
	case "ai_ci":
		d = d.With(sqltext.NoCase | sqltext.NoAccent)
	case "as_ci":
		d = d.With(sqltext.NoCase)
	case "as_cs_ks":
		d.Tag.Options[locale.Strength] = "level4"
	}
	return d, err
}

// foreignExamples returns foreign names to offer in place of a wrong one.
func foreignExamples() []string {
	examples := []string{"Latin1_General_100_CI_AS", "SQL_Latin1_General_CP1_CI_AS", "utf8mb4_0900_ai_ci", "utf8mb4_0900_as_cs"}
	for _, name := range slices.Sorted(maps.Keys(foreign().sqlServerLocales)) {
		examples = append(examples, name+"_CI_AS")
	}
	for _, name := range slices.Sorted(maps.Keys(foreign().mysqlLocales)) {
		examples = append(examples, "utf8mb4_"+name+"_ci")
	}
	return examples
}
