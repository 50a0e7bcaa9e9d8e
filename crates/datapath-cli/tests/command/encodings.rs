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
