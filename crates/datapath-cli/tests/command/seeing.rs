//! `paths`, `--count-by` and colour.

use crate::support::{folder, run, run_in};

#[test]
fn paths_gives_a_pipe_tabs_or_json() {
    let json = r#"{"a": [{"b": null}, {"b": "x"}, {"b": "y"}, {"b": "z"}]}"#;
    run(&["paths"], json).prints(
        "$\tobject\t1\t\n$.a\tarray\t1\t\n$.a[*]\tobject\t4\t\n$.a[*].b\tstring|null\t4\t\"x\"\n",
    );
    let last = r#"{"path":"$.a[*].b","count":4,"types":{"string":3,"null":1},"example":"x"}"#;
    assert_eq!(run(&["paths", "--json"], json).out.lines().last(), Some(last));
    run(&["paths", "--depth", "1"], json).prints("$\tobject\t1\t\n$.a\tarray\t1\t\n");
    assert_eq!(run(&["paths", "--format", "jsonl"], "").status, 1);
}

#[test]
fn paths_shows_what_came_before_an_error() {
    let cut_short = run(&["paths"], r#"[{"id": 1}, {"id"#);
    cut_short.fails_with(&["bad-document", "truncated"]);
    assert!(cut_short.out.ends_with("$[*].id\tnumber\t1\t1\n"), "{cut_short:?}");
}

#[test]
fn no_control_character_leaves_through_paths() {
    let json = "{\"\\u001b]0;x\\u0007\": \"\\u001b[2J\u{9b}\u{7f}\", \"\u{202e}\u{9b}\": 1}";
    let listed = run(&["paths"], json).out;
    let is_unsafe = |c: char| (c.is_control() && !"\t\n".contains(c)) || c == '\u{202e}';
    assert!(!listed.contains(is_unsafe), "{listed:?}");
    for row in listed.lines() {
        run(&["query", row.split('\t').next().unwrap(), "-c"], json).prints("1\n");
    }
}

#[test]
fn count_by_takes_keys_in_written_order_and_sums_the_sound_files() {
    let dir = folder(&[
        ("a", br#"{"count":1,"u":{"n":"x"}} {"count":2}"#),
        ("b", br#"{"count":2,"u":{}}"#),
        ("bad", br#"{"count":1,"u":{"n":"x"}} {"#),
    ]);
    let expected =
        "{\".count\":2,\"u.n\":null,\"count\":2}\n{\".count\":1,\"u.n\":\"x\",\"count\":1}\n";
    for (command, threads) in [("find", "1"), ("find", "3"), ("query", "3")] {
        let arguments = [command, ".", "--count-by", "count,u.n", "-j", threads, "a", "b", "bad"];
        run_in(dir.path(), &arguments[..8], "").prints(expected);
        let with_error = run_in(dir.path(), &arguments, "");
        assert_eq!((with_error.status, &*with_error.out), (2, expected));
    }
}

#[test]
fn count_by_keeps_to_limits_and_statuses() {
    let counted =
        |more: &[&str]| run(&[&["find", ".", "--count-by", "."], more].concat(), "[1,2,2,3]");
    counted(&["-n", "2"]).prints("{\".\":2,\"count\":2}\n{\".\":1,\"count\":1}\n");
    counted(&["--max-record", "200"]).fails_with(&["limit-exceeded", "groups", "--max-record"]);
    counted(&["-c"]).fails_with(&["cannot be used"]);
    assert_eq!(counted(&["-f", ".>5"]).status, 1);
}

#[test]
fn json_is_coloured_only_on_request() {
    let json = "{\"a\":[\"x:\u{9b}\",-1.5,null]}";
    let coloured = "{\x1b[1;34m\"a\"\x1b[0m:[\x1b[32m\"x:\\u009b\"\x1b[0m,\x1b[36m-1.5\x1b[0m,\x1b[35mnull\x1b[0m]}\n";
    run(&["find", ".", "--color", "always"], json).prints(coloured);
    run(&["find", "."], json).prints(&format!("{json}\n"));
    run(&["get", "a", "--color=always", "--raw"], r#"{"a":"x"}"#).prints("x\n");
    run(&["get", "a", "--color=always", "-p"], r#"{"a":[1]}"#).prints("[\n  \x1b[36m1\x1b[0m\n]\n");
    assert!(run(&["get", "a", "--color=always"], "{").err.starts_with('\x1b'));

    let mut forced = assert_cmd::Command::new(env!("CARGO_BIN_EXE_datapath"));
    forced.args(["find", "."]).env("CLICOLOR_FORCE", "1").write_stdin("1").assert().stdout("1\n");
}
