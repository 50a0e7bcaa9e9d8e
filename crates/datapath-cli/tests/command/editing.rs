//! The options of edits, `patch` and `diff`.

use std::fs;

use crate::support::run_in;

fn folder(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    folder
}

#[test]
fn several_files_are_edited_only_in_place() {
    let dir = folder(&[("a.toml", "v = '1' # c\n"), ("b.yml", "v: x\n"), ("c.json", "{")]);
    let (dir, set) = (dir.path(), ["set", "v", "2", "a.toml", "c.json", "b.yml", "-i"]);
    run_in(dir, &set[..6], "").fails_with(&["--in-place edits several"]);
    run_in(dir, &set, "").fails_with(&["c.json"]);
    let read = |name| fs::read_to_string(dir.join(name)).unwrap();
    assert_eq!(["a.toml", "b.yml", "c.json"].map(read), ["v = '2' # c\n", "v: \"2\"\n", "{"]);
}

#[test]
fn a_value_comes_from_a_file_of_any_format() {
    let dir = folder(&[("v.yaml", "b: [1]\n"), ("note.txt", "x: y\n")]);
    let run = |arguments: &[&str]| run_in(dir.path(), arguments, "{\"a\": {\"c\": 0}}");
    run(&["set", "a", "v.yaml", "--from-file", "--format", "json"]).prints("{\"a\": {\"b\": [1]}}");
    run(&[".a", "--merge", "v.yaml", "--from-file"]).prints("{\"a\": {\"c\": 0, \"b\": [1]}}");
    run(&["set", "a", "note.txt", "--from-file", "--string"]).prints("{\"a\": \"x: y\\n\"}");
    run(&["set", "a", "none.json", "--from-file"]).fails_with(&["none.json"]);
    run(&[".a", "--merge", "{b"]).fails_with(&["cannot be read as JSON"]);
    run(&[".a", "--remove", "--from-file"]).fails_with(&["required"]);
    run(&[".a.c", "--update", "@ + $n", "--argjson", "n", "2"]).prints("{\"a\": {\"c\": 2}}");
    run(&[".a.c", "--update", "@ + $n"]).fails_with(&["error[unbound]"]);
    run(&[".a.c", "--update", "sum(@)"]).fails_with(&["aggregate"]);
}

#[test]
fn diff_tells_by_its_status_and_prints_a_patch_that_applies() {
    let dir = folder(&[
        ("a.yaml", "n: 1 # c\nl: [x]\n"),
        ("b.toml", "l = ['w', 'x']\nn = 1.0\n"),
        ("t.csv", "n\n1\n"),
    ]);
    let run = |arguments: &[&str], stdin: &str| run_in(dir.path(), arguments, stdin);
    let lines = run(&["diff", "a.yaml", "b.toml"], "");
    assert_eq!((lines.status, &*lines.out), (1, "+ $.l[0]: \"w\"\n"));
    let patch = run(&["diff", "a.yaml", "b.toml", "--json"], "").out;
    run(&["patch", "-", "a.yaml"], &patch).prints("n: 1 # c\nl: [w, x]\n");
    run(&["diff", "t.csv", "-", "--json"], "[{\"n\": 1}]").prints("[]\n");
    run(&["patch", "-", "a.yaml"], "[]").prints("n: 1 # c\nl: [x]\n");
    run(&["diff", "a.yaml", "none"], "").fails_with(&["none"]);
    run(&["patch", "-", "a.yaml"], "[{\"op\": \"ad\"}]").fails_with(&["operation 1", "`ad`"]);
    run(&["patch", "-", "t.csv"], "[]").fails_with(&["a table is not edited"]);
}
