//! `--to` and `--output`.

use std::fs;

use crate::support::{folder, run, run_in};

#[test]
fn json_is_the_value_itself_only_where_there_can_be_no_other() {
    let dir = folder(&[
        ("a.yaml", b"n: 1\n"),
        ("b.yaml", b"n: 1\n---\nm: 2\n"),
        ("c.csv", b"n\n1\n"),
        ("d.jsonl", b"{\"n\":1}\n"),
    ]);
    let json = |words: &[&str]| run_in(dir.path(), &[words, &["--to", "json"]].concat(), "");
    json(&[".n", "a.yaml"]).prints("1\n");
    for words in [["$..n", "a.yaml"], [".n", "b.yaml"], [".n", "c.csv"], [".n", "d.jsonl"]] {
        json(&words).prints("[\n  1\n]\n");
    }
    json(&[".", "a.yaml", "c.csv", "-p"])
        .prints("[\n  {\n    \"n\": 1\n  },\n  {\n    \"n\": 1\n  }\n]\n");
    assert_eq!((&*json(&[".x", "a.yaml"]).out, json(&[".x", "a.yaml"]).status), ("[]\n", 1));
    json(&[".", "a.yaml", "-H"]).fails_with(&["error[usage]", "-H"]);
}

#[test]
fn a_table_is_aligned() {
    let rows = r#"[{"to":"東京","fare":12.5},{"to":"a\\b\u001b","fare":-4,"note":"=x"}]"#;
    let expected = "to         fare  note\n東京       12.5\na\\b\\u001b    -4  =x\n";
    run(&[".", "--to", "table"], rows).prints(expected);
}

#[test]
fn the_output_file_is_replaced_whole_or_not_at_all() {
    let dir = folder(&[("a.json", b"{\"n\":1}"), ("bad.txt", b"{\"n\":2} {")]);
    let (run, read) = (
        |words: &[&str]| run_in(dir.path(), words, ""),
        |name| fs::read_to_string(dir.path().join(name)).unwrap(),
    );
    // The second run passes over what the first has written.
    for _ in 0..2 {
        run(&[".", ".", "-o", "out.csv"]).prints("");
        assert_eq!(read("out.csv"), "n\n1\n");
    }
    run(&[".", "bad.txt", "-o", "out.csv"]).fails_with(&["bad-document"]);
    run(&[".", "a.json", "-o", "none/out.csv"]).fails_with(&["error[io]", "none/out.csv"]);
    run(&[".", "a.json", "-o", "out.csv.gz"]).fails_with(&["compress"]);
    assert_eq!((&*read("out.csv"), dir.path().read_dir().unwrap().count()), ("n\n1\n", 3));
    let mode = |name| dir.path().join(name).metadata().unwrap().permissions();
    assert_eq!(mode("out.csv"), mode("a.json"));
    run(&[".n", "a.json", "-o", "a.json"]).prints("");
    assert_eq!(read("a.json"), "1\n");
}
