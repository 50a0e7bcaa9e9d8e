//! Guessing the encoding of tables, whose values repeat.

use encoding_detect::{Detector, Encoding, Hint};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::guess::{GUESS, TEXTS};
use crate::support::encode;

/// Checks that a column of `cell`, with a running number for `#`, reads right at any length.
#[track_caller]
fn check_column(cell: &str, label: &str) {
    for rows in [1, 4, 300] {
        for (separator, line_end) in [(",", "\n"), (";", "\r\n"), ("\t", "\t7\n")] {
            let row = |at: u32| {
                format!("{at}{separator}{}{line_end}", cell.replace('#', &at.to_string()))
            };
            let text = format!("id{separator}value\n{}", (0..rows).map(row).collect::<String>());
            let bytes = encode(&text, label.parse().unwrap());
            let decoded = GUESS.decode(&bytes).unwrap();
            assert!(decoded.text() == text, "{rows} of {:?}: {}", row(0), decoded.verdict());
            assert_eq!(GUESS.detect(&bytes), decoded.verdict());
        }
    }
}

#[test]
fn prices_and_units_are_western() {
    let cells = "£#.99|£ #|€#.50|#,50 €|#€|¥#|#¢|#°C|# °F|#°|#°12'N|# µg/l|#µm|#½ inch|#¼|#¾|# m²|\
        # m³|±#|#×3|§ #|# ‰|Ø#|N° #|#º|Acme®|Acme™|© 19#|Baker’s Corner|“#”|a – b|1\u{A0}#|• item";
    cells.split('|').for_each(|cell| check_column(cell, "windows-1252"));
    ["€#.50", "#,50 €"].into_iter().for_each(|cell| check_column(cell, "iso-8859-15"));
    let dos = b"1,\x9C1.99\n2,20\xF8C\n".repeat(100);
    assert!(GUESS.decode(&dos).unwrap().text().starts_with("1,£1.99\n2,20°C"));
}

#[test]
fn signs_that_many_encodings_share_name_the_commonest() {
    for table in [&b"t\n20\xB0C\n21\xB0C\n5\xB5g\n"[..], b"id;t;m\n1;20\xB0C;5 \xB5g\n"] {
        assert_eq!(GUESS.detect(table).encoding().map(Encoding::name), Some("windows-1252"));
        let in_russia = GUESS.hint(Hint::language("ru")).detect(table);
        assert_eq!(in_russia.encoding().map(Encoding::name), Some("windows-1251"));
    }
}

#[test]
fn a_repeated_name_reads_as_it_does_once() {
    for (cells, label) in [
        ("Umeå|Köln|São Paulo|Il pacco è in viaggio|Málaga|Tønsberg|Besançon|MÜNCHEN", "cp1252"),
        ("Łódź|Plzeň|Győr", "cp1250"),
        ("Москва|# руб.|№# склад", "cp1251"),
        ("Αθήνα", "cp1253"),
        ("ﾄｳｷｮｳｼﾃﾝ|ﾔﾏﾀﾞ ﾀﾛｳ|ｻﾝﾌﾟﾙ|東京都|#円です", "shift_jis"),
        ("서울특별시", "euc-kr"),
        ("北京市", "gbk"),
    ] {
        cells.split('|').for_each(|cell| check_column(cell, label));
    }
}

#[test]
fn a_value_after_many_repeats_still_counts() {
    let text = "1,Olomouc,é\n".repeat(10_000) + "2,Přerov,žádný\n3,Děčín,člověk\n";
    let bytes = encode(&text, "cp1250".parse().unwrap());
    assert!(GUESS.decode(&bytes).unwrap().text() == text);
}

#[test]
fn a_repeated_flaw_leaves_utf8_as_it_is() {
    for times in [1, 500] {
        let bytes = ["1,José\n2,Zoë\n".as_bytes(), &b"3,Ren\xE9e\n".repeat(times)].concat();
        assert_eq!(GUESS.detect(&bytes).encoding(), Some(Encoding::UTF_8));
    }
}

/// Rows of words of some language in one of its encodings, or of random non-ASCII bytes.
fn rows() -> impl Strategy<Value = Vec<Vec<u8>>> {
    let real = (select(&TEXTS[..]), any::<Index>()).prop_map(|((labels, text), label)| {
        let labels: Vec<_> = labels.split(' ').filter(|&label| label != "iso-2022-jp").collect();
        let encoding = label.get(&labels).parse().unwrap();
        text.split(' ').map(|word| encode(word, encoding)).collect::<Vec<_>>()
    });
    let random = vec(vec(prop_oneof![0x80..=0xFFu8, b'a'..=b'z', b'0'..=b'9'], 1..6), 1..6);
    let cells = prop_oneof![real, random];
    (cells, vec(vec(any::<Index>(), 1..4), 1..6), select(&b",;\t|"[..])).prop_map(
        |(cells, rows, separator)| {
            let row = |(id, row): (usize, &Vec<Index>)| {
                let cells =
                    row.iter().flat_map(|cell| [&[separator], &cell.get(&cells)[..]].concat());
                format!("row {id}").bytes().chain(cells).chain(*b"\n").collect()
            };
            rows.iter().enumerate().map(row).collect()
        },
    )
}

fn fed(rows: impl Iterator<Item = Vec<u8>>) -> Detector {
    let mut detector = GUESS.detector();
    rows.for_each(|row| detector.process(&row));
    detector.finish();
    detector
}

proptest! {
    #![proptest_config(ProptestConfig { cases: ProptestConfig::default().cases / 2, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn repeating_rows_changes_no_verdict(
        rows in rows(), times in vec(1..12usize, 6), appended in vec(any::<Index>(), 0..300),
    ) {
        let in_place = rows.iter().zip(times).flat_map(|(row, times)| vec![row.clone(); times]);
        let repeated = fed(in_place.chain(appended.iter().map(|row| row.get(&rows).clone())));
        let once = fed(rows.iter().cloned());
        prop_assert_eq!(repeated.verdict(), once.verdict());
        let weighed = |detector: &Detector| {
            detector.ranking().filter(|candidate| candidate.confidence().is_some()).collect::<Vec<_>>()
        };
        prop_assert_eq!(weighed(&repeated), weighed(&once));
    }
}
