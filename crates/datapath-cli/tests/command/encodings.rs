use crate::support::{folder, run, run_in};

const LATIN: &[u8] =
    b"{\"note\": \"Le caf\xE9 de la gare est ferm\xE9 \xE0 No\xEBl, d\xE9sol\xE9\"}";
const STRAY: &[u8] =
    b"[\"bl\xC3\xA5b\xC3\xA6r og r\xC3\xB8mme p\xC3\xA5 sk\xC3\xA5l\",\n \"a\xFFb\"]";

fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[test]
fn a_guess_gets_one_warning() {
    let found = run(&["find", "note", "-r"], LATIN);
    assert_eq!((found.status, &*found.out), (0, "Le café de la gare est fermé à Noël, désolé\n"));
    assert!(
        found.err.lines().count() == 1
            && found.err.contains("windows-1252")
            && found.err.contains("--encoding"),
        "{found:?}"
    );
    run(&["find", "note", "-r", "--encoding", "latin1"], LATIN).prints(&found.out);
    run(&["find", "note", "--strict"], LATIN)
        .fails_with(&["error[bad-encoding]", "line 1, column 17"]);
    run(&["find", "a"], utf16("{\"a\": \"é\"}")).prints("\"é\"\n");
}

#[test]
fn a_stray_byte_is_placed_unless_lossy() {
    for command in [&["find", "."][..], &["decode"]] {
        run(command, STRAY).fails_with(&[
            "error[bad-encoding]: <stdin>: line 2, column 4: ",
            "offset 36",
            "--lossy",
        ]);
        assert!(run(&[command, &["--lossy"]].concat(), STRAY).out.contains("\"a\u{fffd}b\""));
    }
}

#[test]
fn decode_drops_the_mark_and_nothing_else() {
    run(&["decode"], utf16("\u{feff}<a;b>\r\n😀")).prints("<a;b>\r\n😀");
    run(&["decode"], "").prints("");
}

#[test]
fn detect_prints_a_line_a_file() {
    let dir = folder(&[
        ("a", b"plain"),
        ("w", &utf16("\u{feff}x")),
        ("b", b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0"),
    ]);
    let found = run_in(dir.path(), &["detect", "a", "gone", "w", "b"], "");
    found.fails_with(&["error[io]: gone"]);
    let starts: Vec<_> = found.out.lines().map(|line| line.split(" (").next().unwrap()).collect();
    assert_eq!(starts, ["a: ASCII", "w: UTF-16LE", "b: binary"]);
    run_in(dir.path(), &["detect", "--json", "w"], "")
        .prints("{\"file\":\"w\",\"encoding\":\"UTF-16LE\",\"bom\":true,\"certainty\":\"mark\"}\n");
}

/// The commands that would print the city, or that ask for text beyond ASCII.
const DEPENDENT: [&[&str]; 12] = [
    &["decode"],
    &["get", "city"],
    &["find", "."],
    &["find", ".", "--result"],
    &[".city", "--skip-bad-lines"],
    &[".", "-s", "city", "--csv"],
    &[".", "--count-by", "city"],
    &["paths"],
    &["find", ".", "-f", "city=Tromsø", "--count"],
    &[".n", "-w", r"$.city == 'Troms\u00f8'"],
    &["$[?@ == 'Tromsø']", "--remove"],
    &["set", "på", "1"],
];

#[test]
fn a_doubt_is_an_error_that_shows_both_readings_once_it_matters() {
    let close = &b"{\"city\":\"Troms\xF8\",\"n\":4}\n"[..];
    let mixed =
        b"{\"city\":\"M\xC3\xBCller\",\"to\":\"K\xF6ln, M\xFCnchen, D\xFCsseldorf\",\"n\":4}\n";
    for (json, parts) in [
        (close, ["`Tromsø` in windows-1252", "`Tromsų` in ", "--encoding windows-1252"]),
        (mixed, ["`MÃ¼ller` in windows-1252", "`Müller` in UTF-8", "--encoding windows-1252"]),
    ] {
        for command in DEPENDENT {
            let refused = run(command, json);
            // Read by line, a sample starts at the first byte that is not ASCII.
            let parts = if command.contains(&"--skip-bad-lines") { &parts[2..] } else { &parts };
            refused.fails_with(&[&["error[bad-encoding]"], parts].concat());
            assert!(refused.out.is_ascii(), "{command:?}: {refused:?}");
        }
        assert_eq!(run(&["get", "city", "--encoding", "windows-1252"], json).status, 0);
        for (command, out) in [
            (&["get", "n"][..], "4\n"),
            (&["find", ".", "--count"], "1\n"),
            (&[".", "-s", "n", "--csv"], "n\n4\n"),
            (&[".", "--count-by", "n"], "{\"n\":4,\"count\":1}\n"),
            (&["paths", "-d", "0"], "$\tobject\t1\t\n"),
        ] {
            let answered = run(command, json);
            assert_eq!((answered.status, &*answered.out), (0, out), "{command:?}");
        }
    }
}

#[test]
fn an_edit_in_doubt_keeps_the_bytes_and_escapes_what_is_new() {
    let dir = folder(&[("city", b"{\"city\":\"Troms\xF8\",\"n\":0}")]);
    run_in(dir.path(), &["set", "n", "Bodø", "city", "-i"], "").prints("");
    let stored = std::fs::read(dir.path().join("city")).unwrap();
    assert_eq!(stored, b"{\"city\":\"Troms\xF8\",\"n\":\"Bod\\u00f8\"}");
}

#[test]
fn legacy_lines_after_utf8_are_shown_in_both_readings() {
    let table = b"name\nM\xC3\xBCller\nK\xF6ln\nM\xFCnchen\nD\xFCsseldorf\n";
    let parts = ["error[bad-encoding]", "` in UTF-8", "--encoding windows-1252", "UTF-8 --lossy"];
    run(&["decode"], table).fails_with(&parts);
    run_in(folder(&[("table", table)]).path(), &["decode", "table"], "").fails_with(&parts);
}

#[test]
fn detect_ranks_a_guess_in_json() {
    let ranked = run(&["detect", "--json"], LATIN).out;
    run(&["get", "language", "-r"], &ranked).prints("fr\n");
    let number = |path| run(&["get", path], &ranked).out.trim().parse::<f64>().unwrap();
    assert!(number("confidence") > 0.9 && number("alternatives.0.confidence") < 0.1, "{ranked}");
    assert_eq!(run(&["get", "alternatives.0.encoding"], &ranked).status, 0);
}

#[test]
fn decode_reads_a_file_as_detect_names_it() {
    // The first row is valid UTF-8 by chance.
    let bytes =
        b"id,city,amount\n1,\xC2\xA1\n2,\xB1\xB1\xBE\xA9\xCA\xD0\n3,\xC9\xCF\xBA\xA3\xCA\xD0\n";
    let dir = folder(&[("table", bytes)]);
    run_in(dir.path(), &["detect", "table"], "").prints("table: GBK (guessed)\n");
    let decoded = run_in(dir.path(), &["decode", "table"], "");
    assert_eq!(decoded.out, "id,city,amount\n1,隆\n2,北京市\n3,上海市\n");
    assert!(decoded.status == 0 && decoded.err.contains("GBK, which is a guess"), "{decoded:?}");
}

#[test]
fn decode_follows_detect_whatever_xml_declares() {
    let russian = b"\xCF\xE0\xF0\xEE\xEC \xEE\xF2\xEF\xF0\xE0\xE2\xEB\xFF\xE5\xF2\xF1\xFF \xF3\xF2\xF0\xEE\xEC";
    for label in ["ANSI", "UTF-7", "ISO-8859-1", "GBK", "UTF-16", "windows-1251"] {
        for text in [&russian[..], "Måsøy".as_bytes(), b"plain"] {
            let start = format!("<?xml version='1.0' encoding='{label}'?><a>");
            let xml = [start.as_bytes(), text, b"</a>"].concat();
            let verdict = run(&["detect"], &xml).out;
            let encoding = verdict.split_whitespace().nth(1).unwrap();
            let (named, decoded) =
                (run(&["decode", "--encoding", encoding], &xml), run(&["decode"], &xml));
            assert_eq!((decoded.status, decoded.out), (0, named.out), "{label}: {verdict}");
        }
    }
}

#[test]
fn an_encoding_that_cannot_be_read_is_refused_by_name() {
    let chinese = b"\x1B$)A\x0EVPND\x0F\n";
    run(&["detect"], chinese).prints("-: ISO-2022-CN (valid)\n");
    run(&["decode"], chinese).fails_with(&["ISO-2022-CN", "cannot be read"]);
}

#[test]
fn an_edit_keeps_a_code_page_and_refuses_what_cannot_be_written() {
    let dir = folder(&[("dos", b"{\"a\": \"K\x94ln\"}"), ("johab", b"{\"a\": \"\x88\x61\"}")]);
    let stored = |name| std::fs::read(dir.path().join(name)).unwrap();
    run_in(dir.path(), &["set", "-i", "a", "\"Süd\"", "dos", "--encoding", "cp850"], "").prints("");
    assert_eq!(stored("dos"), b"{\"a\": \"S\x81d\"}");
    run_in(dir.path(), &["set", "-i", "a", "1", "johab", "--encoding", "johab"], "")
        .fails_with(&["Johab", "UTF-8"]);
    assert_eq!(stored("johab"), b"{\"a\": \"\x88\x61\"}");
}
