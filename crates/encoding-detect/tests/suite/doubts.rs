//! Doubtful guesses, and mixtures of UTF-8 and legacy text.

use encoding_detect::{DecodeError, Doubt, Encoding, Options};

use crate::guess::{GUESS, TEXTS};
use crate::reader::{Trickle, drain};
use crate::support::encode;

const CAREFUL: Options = GUESS.refuse_doubt(true);

/// The text before the doubt, and the doubt, which must not depend on the size of a read.
fn read(options: Options, bytes: &[u8]) -> (String, Option<Doubt>) {
    let (text, error) = drain(&mut options.reader(bytes), 70_000);
    assert_eq!(options.decode(bytes).err(), error);
    for (step, room) in [(1, 4096), (61, 5)].into_iter().filter(|it| bytes.len() / it.0 < 10_000) {
        assert!(
            drain(&mut options.reader(Trickle::new(bytes, step)), room) == (text.clone(), error)
        );
    }
    let doubt = error.map(|error| match error {
        DecodeError::Doubtful { doubt, .. } => doubt,
        other => panic!("{other}"),
    });
    (text, doubt)
}

#[test]
fn a_close_second_is_refused_only_on_request() {
    let bytes = b"to Mu\xF0la\n";
    assert!(GUESS.decode(bytes).unwrap().verdict().is_doubtful());
    let (text, doubt) = read(CAREFUL, bytes);
    let readings = r#""Muðla" in windows-1252 is "Muğla" in windows-1254"#;
    assert_eq!(text, "to Mu");
    assert_eq!(doubt.unwrap().to_string(), format!("the encoding is in doubt: {readings}"));
    assert_eq!(read(CAREFUL.assume(GUESS.detect(bytes)), bytes), (text, doubt));
    assert_eq!(read(CAREFUL.encoding(Encoding::WINDOWS_1252), bytes), ("to Muðla\n".into(), None));
}

#[test]
fn a_guess_is_doubtful_if_it_has_a_close_second_or_less_than_even_odds() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut unlikely_alone = 0;
    for length in (1..40).cycle().take(200) {
        let mut detector = GUESS.detector();
        detector.process(&Vec::from_iter((0..length).map(|_| random.u8(0xC0..))));
        let verdict = detector.finish();
        let Some(confidence) = detector.ranking().next().and_then(|best| best.confidence()) else {
            continue;
        };
        assert_eq!(verdict.is_doubtful(), verdict.close_second().is_some() || confidence < 0.5);
        unlikely_alone += usize::from(verdict.is_doubtful() && verdict.close_second().is_none());
    }
    assert!(unlikely_alone > 0);
}

#[test]
fn utf8_is_found_in_legacy_text_of_any_script() {
    for (labels, text) in TEXTS {
        for label in labels.split(' ').filter(|label| *label != "iso-2022-jp") {
            let legacy = encode(&format!("{text}\n"), label.parse().unwrap());
            let options = CAREFUL.assume(GUESS.detect(&legacy));
            assert!(read(options, &legacy).1.is_none_or(|doubt| !doubt.is_mixture()), "{text}");
            for utf8 in [text, "Müller", "Москва", "東京"] {
                let (before, doubt) = read(options, &[&legacy, utf8.as_bytes()].concat());
                assert!(before.is_ascii() && doubt.unwrap().is_mixture(), "{utf8} in {label}");
            }
        }
    }
}

#[test]
fn utf8_far_behind_the_guess_stops_decoding_until_the_doubt_is_accepted() {
    let line = "Die Straße führt über eine schöne Brücke.\n";
    let start = line.repeat(7000);
    let bytes =
        [&encode(&start, Encoding::WINDOWS_1252), "Herr Müller, né 1970".as_bytes()].concat();
    let (text, doubt) = read(CAREFUL, &bytes);
    assert_eq!(text.strip_prefix(&start), Some("Herr MÃ¼ller"));
    assert_eq!(doubt.unwrap().sample(Encoding::UTF_8), "Müller");

    let (mut decoder, mut text) = (CAREFUL.slice_decoder(), Vec::new());
    decoder.decode(&bytes, true, &mut text).unwrap_err();
    assert!(decoder.accept_doubt());
    decoder.decode(b"", true, &mut text).unwrap();
    assert!(text == GUESS.decode(&bytes).unwrap().text().as_bytes());
}

#[test]
fn legacy_text_after_utf8_cannot_be_accepted() {
    let bytes = b"Herr M\xC3\xBCller wohnt\nin K\xF6ln am Rhein\nund mehr";
    let (text, doubt) = read(CAREFUL, bytes);
    assert_eq!(text, "Herr Müller wohnt\nin K");
    assert_eq!(doubt.unwrap().encodings(), [Encoding::UTF_8, "cp1252".parse().unwrap()]);
    let mut decoder = CAREFUL.slice_decoder();
    assert!(decoder.decode(bytes, true, &mut Vec::new()).is_err() && !decoder.accept_doubt());
}

#[test]
fn legacy_words_that_are_utf8_by_chance_are_no_mixture() {
    for (label, text) in [
        ("windows-1251", "В\u{A0}2020 году, группа «1 Е» и Рі"),
        ("windows-1250", "„1 COMANDĂ” a PÄŤ"),
        ("ibm866", "это разрез"),
        ("windows-874", "ใน แบบ"),
        ("gbk", "昨天 codepages目 模式"),
        ("euc-jp", "昨日は AZITO的 と 的Mush"),
        ("euc-kr", "어제 popup창 키gt"),
    ] {
        let encoding: Encoding = label.parse().unwrap();
        let options = CAREFUL.assume(Options::new().encoding(encoding).detect(b""));
        assert_eq!(read(options, &encode(text, encoding)), (text.into(), None));
    }
}
