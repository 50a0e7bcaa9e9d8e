//! `get`, `set` and `remove`.

use std::fs;
use std::path::Path;

use crate::support::{folder, run, run_in};

const CONFIG: &str =
    "{\n  // public\n  \"ports\": [80, 443],\n  \"name\": \"a\\tb\",\n  \"tls\": null\n}\n";

fn file_names(dir: &Path) -> Vec<String> {
    let mut names: Vec<_> = fs::read_dir(dir)
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}

#[test]
fn get_prints_the_value_or_finds_nothing() {
    run(&["get", "ports"], CONFIG).prints("[80,443]\n");
    run(&["get", "ports", "-p"], CONFIG).prints("[\n  80,\n  443\n]\n");
    run(&["get", "name", "-r", "-"], CONFIG).prints("a\tb\n");
    run(&["get", "tls"], CONFIG).prints("null\n");
    run(&["get", "a"], "{\"a\":1}\n{}\n{\"a\":2}\n").prints("1\n2\n");
    run(&["get", "r.n.1"], "<r><n>1</n><n>2</n></r>").prints("2\n");
    for path in ["nothing", "ports.2", "tls.key"] {
        let run = run(&["get", path], CONFIG);
        assert_eq!((run.status, run.out + &run.err), (1, String::new()));
    }
    run(&["get", "a..b"], CONFIG).fails_with(&["error[illegal-path]", "`a..b`"]);
    run(&["get", "ports.first"], CONFIG)
        .fails_with(&["error[unknown-property]", "line 3, column 12"]);
}

#[test]
fn value_always_ends_up_as_one_json_value() {
    for (value, stored) in [
        ("-5", "-5"),
        (" 1.50 ", "1.50"),
        ("{\n  \"a\": [1]\n}", r#"{"a":[1]}"#),
        ("1 2", r#""1 2""#),
        ("\"a", r#""\"a""#),
        ("1, \"b\": 2", r#""1, \"b\": 2""#),
        ("1 // c", r#""1 // c""#),
        ("NaN", "NaN"),
        ("007", r#""007""#),
        ("-x", r#""-x""#),
        ("", r#""""#),
    ] {
        run(&["set", "0", value], "[0]").prints(&format!("[{stored}]"));
    }
    run(&["set", "0", "--string", "true"], "[0]").prints(r#"["true"]"#);
}

#[test]
fn set_and_remove_print_the_document_and_nothing_after_an_error() {
    run(&["set", "ports.1", "8443"], CONFIG).prints(&CONFIG.replace("443", "8443"));
    run(&["remove", "ports.0"], CONFIG).prints(&CONFIG.replace("80, ", ""));
    run(&["set", "a.b", "1", "--create"], "{}\n{\"a\":{}}\n")
        .prints(&"{\"a\":{\"b\":1}}\n".repeat(2));
    run(&["remove", "a", "--strict", "--format", "jsonl"], "{\"a\":1}\n{}\n").prints("{}\n{}\n");
    let nothing = run(&["remove", "nothing"], CONFIG);
    assert_eq!((nothing.status, &*nothing.out), (1, CONFIG));
    for (arguments, input, pieces) in [
        (["set", "tls.key", "k"], CONFIG, ["error[segment-is-null]", "--create"]),
        (["set", "ports.2000000000", "1"], CONFIG, ["error[growth-limit]", "128"]),
        (["set", "a", "1"], "{\"a\": 0}}\n", ["error[bad-document]", "column 9"]),
        (["set", "a", "[]"], "<a/>", ["error[unsupported]", "XML"]),
    ] {
        let run = run(&arguments, input);
        run.fails_with(&pieces);
        assert_eq!(run.out, "");
    }
}

#[test]
fn in_place_replaces_the_file_only_when_the_edit_is_complete() {
    let broken = format!("{{\"a\": 0, \"b\": [{}", "1, ".repeat(200_000));
    let files = [
        ("broken", broken.as_bytes()),
        ("config", CONFIG.as_bytes()),
        ("packed", b"\x1f\x8b\x08\0"),
    ];
    let dir = folder(&files);
    run_in(dir.path(), &["set", "a", "1", "broken", "-i"], "")
        .fails_with(&["error[bad-document]: broken"]);
    run_in(dir.path(), &["set", "a", "1", "packed", "-i"], "")
        .fails_with(&["error[unsupported]", "compressed"]);
    run_in(dir.path(), &["set", "a", "1", "-", "-i"], "{}").fails_with(&["regular file"]);
    run_in(dir.path(), &["set", "a", "1", "-i"], "{}").fails_with(&["<FILE>"]);
    assert_eq!(run_in(dir.path(), &["remove", "nothing", "config", "-i"], "").status, 1);
    assert!(files.iter().all(|(name, bytes)| fs::read(dir.path().join(name)).unwrap() == *bytes));

    run_in(dir.path(), &["set", "-i", "tls", "-1", "config"], "").prints("");
    assert_eq!(
        fs::read_to_string(dir.path().join("config")).unwrap(),
        CONFIG.replace("null", "-1")
    );
    assert_eq!(file_names(dir.path()), ["broken", "config", "packed"]);
}

#[test]
#[cfg(unix)]
fn in_place_keeps_permissions_and_follows_a_link() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let dir = folder(&[("real", b"[1]")]);
    let [real, link] = ["real", "link"].map(|name| dir.path().join(name));
    fs::set_permissions(&real, fs::Permissions::from_mode(0o754)).unwrap();
    symlink("real", &link).unwrap();
    run_in(dir.path(), &["remove", "0", "link", "--in-place"], "").prints("");
    assert!(link.is_symlink());
    assert_eq!(
        (fs::read(&real).unwrap(), real.metadata().unwrap().permissions().mode() & 0o777),
        (b"[]".to_vec(), 0o754)
    );
}
