//! Guessing among the legacy encodings.

use std::collections::HashSet;

use encoding_detect::{Certainty, Encoding, Fallback, Hint, Options};

use crate::reader::{Trickle, drain};
use crate::support::{check, encode};

pub const GUESS: Options = Options::new().fallback(Fallback::Guess);

pub const TEXTS: [(&str, &str); 24] = [
    ("windows-1252", "Le garçon a mangé une crêpe près de la fenêtre."),
    ("windows-1252", "It’s “only” a test — isn’t it?"),
    ("windows-1252 macintosh", "Die Straße führt über eine schöne Brücke."),
    ("iso-8859-15", "Cette œuvre coûte 20 € et vient du cœur."),
    ("windows-1250 iso-8859-2", "Žádný člověk nešel včera přes náměstí."),
    ("windows-1250 iso-8859-2", "Wczoraj wieczorem poszliśmy z siostrą nad rzekę."),
    ("windows-1250", "Az idő gyönyörű, a gyerekek a tetőn ülnek."),
    ("windows-1250", "Mâine dimineaţă mergem în oraş şi ne plimbăm."),
    ("windows-1257 iso-8859-4", "Vakar vakare mes ėjome į mišką ieškoti grybų."),
    ("windows-1254", "Yarın sabah erkenden dağa çıkıp güneşi izleyeceğiz."),
    ("windows-1258", "Hôm nay trơ\u{300}i đe\u{323}p, chúng tôi đi chơi vơ\u{301}i ba\u{323}n."),
    ("windows-1251 koi8-r ibm866 iso-8859-5 x-mac-cyrillic", "Вчера я гулял по набережной."),
    ("windows-1251 koi8-r", "ВНИМАНИЕ: ДВЕРИ ЗАКРЫВАЮТСЯ"),
    ("koi8-u", "Сьогодні ввечері ми їдемо до міста на пів години."),
    ("windows-1253 iso-8859-7", "Άρχισε να βρέχει και γυρίσαμε στο σπίτι."),
    ("windows-1255", "אתמול בערב הלכנו לטייל על שפת הים."),
    ("windows-1256 iso-8859-6", "ذهبنا أمس إلى السوق واشترينا الخبز."),
    ("windows-874", "เมื่อวานเราไปเดินเล่นที่ตลาด"),
    ("shift_jis euc-jp iso-2022-jp", "昨日は友達と公園へ散歩に行きました。"),
    ("euc-jp", "コンビニ, デパート, ホテル, レストラン"),
    ("euc-kr", "어제 친구와 함께 공원에 산책을 갔습니다."),
    ("gbk", "昨天我和朋友一起去公园散步了。"),
    ("gb18030", "昨天我和朋友一起去公园散步了，大家都很高兴😀"),
    ("big5", "昨天我和朋友一起去公園散步了。"),
];

fn encoding(label: &str) -> Encoding {
    label.parse().unwrap()
}

#[test]
fn a_sentence_is_enough() {
    for (labels, text) in TEXTS {
        for encoding in labels.split(' ').map(encoding) {
            check(GUESS, &encode(text, encoding), encoding.name());
        }
    }
}

#[test]
fn a_language_is_known_in_every_code_page_that_holds_it() {
    let labels = "cp1250 cp1251 cp1252 cp1253 cp1254 cp1255 cp1256 cp1257 latin2 latin3 latin4 latin6 \
        latin9 iso-8859-5 iso-8859-6 iso-8859-7 iso-8859-8 iso-8859-13 iso-8859-14 iso-8859-16 koi8-r \
        koi8-u mac x-mac-ce x-mac-cyrillic cp437 cp737 cp775 cp850 cp852 cp855 cp857 cp858 cp860 \
        cp861 cp862 cp863 cp865 cp866 cp869 kz-1048";
    let mut misread = Vec::new();
    for text in [
        "Wczoraj poszliśmy z siostrą nad rzekę, gdzie łódź już czekała. Później śpiewał żołnierz.",
        "Včeraj smo šli čez most, kjer živi naš učitelj. Že dolgo želi več časa za družino.",
        "Søren købte smør og æbler på øen, før færgen sejlede. Børnene læste bøger i køkkenet.",
        "Die Straße führt über eine schöne Brücke, während größere Städte später öffnen.",
        "Vakar vakare mes ėjome į mišką ieškoti grybų, o šiandien važiuosime prie ežero pušų.",
        "Vakar mēs gājām uz mežu lasīt sēnes, bet šodien ļoti gribētu ķert zivis pie ūdens.",
        "Mañana el niño irá a la estación, después comerá allí y volverá más rápido al país.",
        "Í gær fóru børnini út á bøin at spæla, og tey høvdu nógv góð klæði við sær í bátin.",
        "Сьогодні ввечері ми їдемо до міста на пів години, бо там є наші друзі.",
        "Вчера я гулял по набережной и смотрел на большие корабли.",
    ] {
        let written = labels.split_whitespace().filter_map(|label| {
            Some((label, Options::new().encoding(encoding(label)).encode(text).ok()?))
        });
        let written: Vec<_> = written.collect();
        assert!(written.len() >= 4, "{text}");
        for (label, bytes) in written {
            let decoded = GUESS.decode(&bytes).unwrap();
            if decoded.text() != text {
                misread.push(format!("{label}: {}", decoded.text()));
            }
        }
    }
    assert_eq!(misread, [""; 0]);
}

#[test]
fn a_hint_for_kazakh_keeps_its_code_page() {
    let bytes = Options::new().encoding(encoding("kz-1048")).encode("Қазақ тілі").unwrap();
    assert_eq!(GUESS.hint(Hint::language("kk")).detect(&bytes).name(), "KZ-1048");
}

#[test]
fn a_capital_or_a_sign_is_unlikely_inside_a_word() {
    // Read in a commoner encoding, these are `La RÄunion` and `kapcsol—t`.
    for (label, text, bytes) in [
        ("macintosh", "La Réunion", &b"La R\x8Eunion"[..]),
        ("x-mac-ce", "ezt a kapcsolót", b"ezt a kapcsol\x97t"),
    ] {
        assert_eq!(GUESS.decode(bytes).unwrap().text(), text, "{label}");
    }
    for text in ["a×b", "5 W/m²K", "wait—what", "XIXème siècle", "Acme®Widget"] {
        assert_eq!(GUESS.decode(&encode(text, Encoding::WINDOWS_1252)).unwrap().text(), text);
    }
}

#[test]
fn cjk_text_may_quote_russian_or_greek() {
    // These character sets have no accented Greek and no final sigma.
    let quotations =
        ["привет", "Вчера я гулял по набережной.", "ВНИМАНИЕ", "Καλημερα, το γραμμα εφτασε"];
    for (labels, phrase) in [
        ("euc-jp shift_jis iso-2022-jp", "こんにちは"),
        ("euc-jp shift_jis iso-2022-jp", "日本語のテキスト"),
        ("gbk", "今天天气很好"),
        ("euc-kr", "안녕하세요"),
        ("big5", "今天天氣很好"),
    ] {
        for (label, quotation) in labels.split(' ').flat_map(|l| quotations.map(|q| (l, q))) {
            for text in [
                format!("{phrase} {quotation}\n"),
                format!("{quotation}\n{phrase}\n"),
                format!("{phrase}「{quotation}」"),
            ] {
                check(GUESS, &encode(&text, encoding(label)), encoding(label).name());
            }
        }
    }
}

#[test]
fn russian_or_greek_alone_is_read_in_a_cjk_encoding() {
    for text in ["Вчера я гулял по набережной.", "αποθηκευση δεδομενων"]
    {
        for label in ["euc-jp", "shift_jis", "gbk", "euc-kr", "big5"] {
            let bytes = encode(text, encoding(label));
            assert_eq!(GUESS.decode(&bytes).unwrap().text(), text, "{label}");
        }
    }
}

#[test]
fn the_sample_is_gathered_wherever_the_bytes_are() {
    let ascii = "nothing to see on this line\n".repeat(400);
    let text = format!("{ascii}é{ascii}Žádný člověk{ascii}nešel přes náměstí");
    check(GUESS, &encode(&text, encoding("iso-8859-2")), "ISO-8859-2");

    let text = format!("{ascii}café{ascii}");
    let bytes = encode(&text, Encoding::WINDOWS_1252);
    let decoded = GUESS.decode(&bytes).unwrap();
    assert_eq!((decoded.text(), decoded.verdict().certainty()), (&*text, Certainty::Guess));
}

#[test]
fn one_rare_character_counts_after_the_sample_is_full() {
    // The sample keeps distinct words, so it takes thousands of them to fill it.
    let syllables =
        ["ré", "dé", "pré", "té", "mé", "con", "par", "li", "ma", "ver", "tou", "sa", "ni"];
    let pairs =
        syllables.iter().flat_map(|first| syllables.map(|second| [*first, second].concat()));
    let filler: String =
        pairs.flat_map(|pair| syllables.map(|last| format!("{pair}{last}ère\n"))).collect();
    assert!(filler.chars().count() > 20_000);
    for (rare, encoding) in [
        ("20 €", Encoding::ISO_8859_15),
        ("un cœur", Encoding::ISO_8859_15),
        ("20 €", Encoding::WINDOWS_1252),
    ] {
        let bytes = encode(&format!("{filler}{rare}\n"), encoding);
        check(GUESS, &bytes, encoding.name());
    }
}

#[test]
fn a_bad_byte_does_not_change_a_guess() {
    for (label, text, bad) in
        [("cp1253", "Άρχισε να βρέχει. ", 0xD2), ("euc-kr", "산책을 갔습니다. ", 0xB0)]
    {
        let half = encode(&text.repeat(10), encoding(label));
        check(GUESS, &[&half[..], &[bad, b' '], &half].concat(), encoding(label).name());
    }
}

#[test]
fn a_stray_byte_in_utf8_is_an_error_and_no_guess() {
    let far = format!("[\"a\", {}\"é\"]", "1, ".repeat(2000));
    for text in ["{\"name\": \"José\"}", "привет мир", "[\"日本語\", \"😀\"]", &far]
    {
        let places = text.char_indices().map(|(at, _)| at).take(20).chain([text.len()]);
        for (at, stray) in places.flat_map(|at| [0x80, 0xC3, 0xE9, 0xFF].map(|byte| (at, byte))) {
            let mut bytes = text.as_bytes().to_vec();
            bytes.insert(at, stray);
            assert_eq!(GUESS.detect(&bytes).to_string(), "UTF-8 (guessed)");
            let (before, error) =
                drain(&mut GUESS.strict(true).reader(Trickle::new(&bytes, 50)), 2000);
            assert_eq!(before, text[..at]);
            assert_eq!(error.unwrap().to_string(), format!("malformed UTF-8 at byte {at}"));
        }
    }
}

#[test]
fn utf8_between_two_stray_bytes_is_utf8() {
    for word in ["今天天气很好", "достопримечательность"] {
        let bytes = [b"\x93", word.as_bytes(), b"\x94"].concat();
        assert_eq!(GUESS.detect(&bytes).to_string(), "UTF-8 (guessed)", "{word}");
    }
}

#[test]
fn a_declaration_is_believed_unless_the_text_belies_it() {
    let verdict = |label: &str, text: &str, actual: &str| {
        let document = format!("<?xml version=\"1.0\" encoding=\"{label}\"?><a>{text}</a>");
        GUESS.detect(&encode(&document, encoding(actual))).to_string()
    };
    let russian = "Вчера я гулял по набережной.";
    assert_eq!(verdict("koi8-r", "я", "koi8-r"), "KOI8-R (declared)");
    assert_eq!(verdict("iso-8859-10", "ŋ", "iso-8859-10"), "ISO-8859-10 (declared)");
    assert_eq!(verdict("gb2312", "中文", "gbk"), "GBK (declared)");
    assert_eq!(verdict("latin1", "“café”", "cp1252"), "windows-1252 (declared)");
    for wrong in ["koi8-r", "iso-8859-1", "shift_jis", "utf-8", "utf-16", "iso-2022-kr", "nonsense"]
    {
        assert_eq!(verdict(wrong, russian, "cp1251"), "windows-1251 (guessed)", "{wrong}");
    }
}

#[test]
fn a_hint_settles_what_is_ambiguous_and_no_more() {
    for (hint, text, label) in [
        (Hint::language("ru_RU.UTF-8"), "да", "windows-1251"),
        (Hint::language("el"), "να", "windows-1253"),
        (Hint::language("zh-Hant"), "中", "big5"),
        (Hint::region("KR"), "물", "euc-kr"),
        (Hint::region("jp"), "水", "euc-jp"),
        (Hint::region("jp"), "Вчера я гулял по набережной.", "koi8-r"),
    ] {
        check(GUESS.hint(hint.unwrap()), &encode(text, encoding(label)), encoding(label).name());
    }
    assert_eq!(Hint::language("sr_RS.UTF-8@latin"), Hint::language("sr-Latn"));
    assert_eq!([Hint::language("hi"), Hint::region("é"), Hint::region("com")], [None; 3]);
}

#[test]
fn iso_2022_jp_is_told_from_terminal_escapes() {
    let japanese = encode("日本語\n", encoding("iso-2022-jp"));
    let late = [&b"Subject: hello\n".repeat(300)[..], &japanese].concat();
    check(GUESS, &late, "ISO-2022-JP");
    check(Options::new().fallback(encoding("iso-2022-jp").into()), &late, "ISO-2022-JP");
    check(Options::new(), &late, "ASCII");
    check(GUESS, b"\x1B(Breset\n\x1B[0m", "ASCII");
    check(GUESS, &[b"\x1B[1m", &late[..]].concat(), "ASCII");
}

#[test]
fn any_whatwg_encoding_is_a_fallback_and_names_its_flaws() {
    let options = Options::new().fallback(encoding("shift_jis").into()).strict(true);
    assert_eq!(options.decode(b"ok \x93\xFA").unwrap().text(), "ok 日");
    let error = options.decode(b"ok \x93\xFA\x93 ").unwrap_err();
    assert_eq!(error.to_string(), "malformed Shift_JIS at byte 5");
}

#[test]
fn cesu8_is_utf8_with_flaws() {
    for bytes in
        [&b"ok \xED\xA0\xBD\xED\xBA\x80"[..], b"d\xC3\xA9j\xC3\xA0 \xED\xA0\xBD\xED\xBA\x80!"]
    {
        assert_eq!(GUESS.detect(bytes).to_string(), "UTF-8 (guessed)");
    }
}

#[test]
fn the_ranking_has_runners_up_with_a_confidence_and_a_language() {
    let ranked = |bytes: &[u8]| {
        let mut detector = GUESS.detector();
        (detector.finish_from(bytes).unwrap(), detector.ranking().collect::<Vec<_>>())
    };
    for (label, text, language) in [
        ("koi8-r", "Вчера я гулял по набережной, и это было очень приятно.", "ru"),
        ("windows-1250", "Wczoraj wieczorem poszliśmy z siostrą nad rzekę.", "pl"),
        ("big5", "昨天我和朋友一起去公園散步了。", "zh-Hant"),
    ] {
        let bytes = encode(text, encoding(label));
        let (verdict, ranking) = ranked(&bytes);
        assert_eq!(
            (ranking[0].encoding(), ranking[0].language()),
            (encoding(label), Some(language))
        );
        assert!(ranking[0].confidence() > Some(0.95) && verdict.close_second().is_none());
        assert!(ranking.is_sorted_by(|left, right| left.confidence() >= right.confidence()));
        assert!(ranking.iter().filter_map(|candidate| candidate.confidence()).sum::<f32>() <= 1.0);
        let read = |encoding| Options::new().encoding(encoding).decode(&bytes).unwrap().into_text();
        let texts: HashSet<_> =
            ranking.iter().map(|candidate| read(candidate.encoding())).collect();
        assert!(texts.len() >= 2 && texts.len() == ranking.len(), "{ranking:?}");
    }

    let (verdict, ranking) = ranked(b"Mu\xF0la\n");
    let pair = HashSet::from([verdict.encoding(), verdict.close_second()]);
    assert_eq!(pair, ["cp1252", "cp1254"].map(Encoding::for_label).into());
    assert!(ranking[0].confidence() < Some(0.9));
    assert_eq!(ranked("é".as_bytes()).1[0].confidence(), None);
}

#[test]
fn detecting_and_decoding_agree_after_an_escape() {
    let bytes = [&encode("日本語\n", encoding("iso-2022-jp"))[..], b"caf\xE9\n"].concat();
    check(GUESS, &bytes, "ISO-2022-JP");
}
