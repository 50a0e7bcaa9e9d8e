//! Directories, ranges and untidy logs.

#[cfg(unix)]
use crate::support::shell;
use crate::support::{folder, run, run_in};

#[test]
fn a_directory_stands_for_its_documents_and_each_fails_alone() {
    let files: [(_, &[u8]); 4] = [
        ("b.json", b"{\"n\":2"),
        ("a.jsonl", b"{\"n\":1}\n"),
        ("c.xml", b"<n>3</n>"),
        ("d.log", b"{\"n\":4}"),
    ];
    let dir = folder(&files);
    let run = |line: &str| run_in(dir.path(), &Vec::from_iter(line.split(' ')), "{\"n\":0}");
    let all = run("query $.n . --csv");
    all.fails_with(&["b.json: line 1"]);
    assert_eq!(all.out, "value\n1\n2\n3\n4\n");
    run("find n . -g *.log -g *.xml -H --with-line")
        .prints(&format!(".{0}c.xml:1:3\n.{0}d.log:1:4\n", std::path::MAIN_SEPARATOR));
    run("find n a.jsonl - -Hc").prints("a.jsonl:1\n<stdin>:1\n");
    run("paths . --glob *.log --csv").prints(
        "path,count,types,example\n$,1,\"{\"\"object\"\":1}\",\n$.n,1,\"{\"\"number\"\":1}\",4\n",
    );

    let none = run("find n . -g *.yaml -c");
    assert!(
        (none.status, &*none.out) == (1, "0\n") && none.err.contains("matches --glob"),
        "{none:?}"
    );
    run("find n . -g [z-a]").fails_with(&["bad-path", "[z-a]"]);
    run("query $.n . --set 1").fails_with(&["directory"]);
}

#[test]
#[cfg(unix)]
fn rotated_logs_are_read_and_only_a_named_file_must_not_be_empty() {
    let dir = folder(&[
        ("logs/a.jsonl", b""),
        ("logs/a.jsonl.1", b"{\"n\":1}\n"),
        ("logs/b.log", b"{\"n\":2}\n"),
        ("logs/c.log", b"started\n"),
    ]);
    let run = |line| shell(dir.path(), line);
    run("datapath .n logs -Hc").prints("logs/a.jsonl:0\nlogs/a.jsonl.1:1\nlogs/b.log:1\n");
    run("datapath paths logs --strict -d 0").prints("$\tobject\t2\t\n");
    run("datapath .n logs/a.jsonl").fails_with(&["is empty"]);
}

#[test]
#[cfg(unix)]
fn only_the_repository_says_what_is_ignored() {
    let dir = folder(&[
        (".git/HEAD", b""),
        (".gitignore", b"*.jsonl\n"),
        (".config/git/ignore", b"*.json\n"),
        ("a.json", b"1"),
        ("logs/b.jsonl", b"2"),
    ]);
    let run = |rest| shell(dir.path(), &format!("HOME=$PWD XDG_CONFIG_HOME= datapath . {rest}"));
    run(".").prints("1\n");
    run("logs").prints("2\n");
    run(". -g '*.jsonl'").prints("2\n");
    run(". --no-ignore").prints("1\n2\n");
}

#[test]
#[cfg(unix)]
fn the_name_of_a_file_cannot_steer_a_terminal() {
    let dir = folder(&[("a\u{1b}\u{9b}\u{202e}å.json", b"1 x")]);
    let (run, shown) =
        (run_in(dir.path(), &[".", ".", "-H"], ""), r"./a\u{1b}\u{9b}\u{202e}å.json");
    run.fails_with(&[shown]);
    assert_eq!(run.out, format!("{shown}:1\n"));
}

#[test]
fn a_range_takes_a_file_and_gives_offsets() {
    let dir = folder(&[("log", b"{\"n\":1}\n{\"n\":2}\nstray\n")]);
    let run = |line: &str| run_in(dir.path(), &Vec::from_iter(line.split(' ')), "{\"n\":0}");
    run("find n log --range 1..16").prints("2\n");
    run("paths log --range ..1 -d 0").prints("$\tobject\t1\t\n");
    assert_eq!(run("find n log --range 2..8").status, 1);
    run("find n log --range 9..").fails_with(&["byte offset 16", "--skip-bad-lines"]);
    run("find n --range 0..9").fails_with(&["unsupported", "a pipe"]);
    run("find n log --range 9..1").fails_with(&["ends before it starts"]);
}

#[test]
fn the_advice_for_an_untidy_log_works() {
    let log = "web-1  | {\"n\":1}\nweb-1  | ready\nweb-1  | {\"n\":2}\n";
    run(&["find", "n"], log).fails_with(&["--skip-prefix"]);
    run(&["find", "n", "--skip-prefix"], log).fails_with(&["line 2", "--skip-bad-lines"]);
    run(&["get", "n", "--skip-prefix", "--skip-bad-lines", "-q"], log).prints("1\n2\n");
    let nothing = run(&["find", "n", "--skip-bad-lines"], log);
    assert!(nothing.status == 1 && nothing.err.contains("skipped 3 lines"), "{nothing:?}");
}
