use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use crate::support::{folder, run, run_in};

const TEAS: &str = r#"{"teas": [{"name": "sencha", "g": 50.0}, {"name": "assam", "g": 100}]}"#;

#[test]
fn output_forms() {
    run(&["find", "teas", "-f", "g<60"], TEAS).prints("{\"name\":\"sencha\",\"g\":50.0}\n");
    run(&["find", "teas", "-f", "g<60", "-s", "name"], TEAS).prints("{\"name\":\"sencha\"}\n");
    run(&["find", "teas", "-f", "g<60", "-s", "g", "--result"], TEAS).prints("{\"g\":50.0}\n");
    run(&["find", "teas[*].name", "-", "-r"], TEAS).prints("sencha\nassam\n");
    run(&["find", "teas[-1]", "-p", "-s", "g"], TEAS).prints("{\n  \"g\": 100\n}\n");
    run(&["find", "teas", "-c"], TEAS).prints("2\n");
    run(&["find", "teas", "-c", "-n", "1"], TEAS).prints("1\n");
}

#[test]
fn nothing_found_is_status_one() {
    for (option, out) in [("-r", ""), ("-c", "0\n"), ("--result", "{}\n")] {
        let found = run(&["find", "teas", "-f", "g=1", option], TEAS);
        assert_eq!((found.status, &*found.out, &*found.err), (1, out, ""));
    }
}

#[test]
fn an_array_and_its_lines_print_the_same() {
    for input in ["[{\"a\":1},{\"b\":2},{\"a\":3}]", "{\"a\":1}\r\n\r\n{\"b\":2}\r\n{\"a\":3}"] {
        run(&["find", ".", "-m", "-f", "a>0"], input).prints("{\"a\":1}\n{\"a\":3}\n");
    }
}

#[test]
fn dialects() {
    run(&["find", "a"], "{\"a\": [NaN,], // c\n}").prints("NaN\n");
    run(&["find", "a", "--lenient"], "{a: 'x'}").prints("\"x\"\n");
    run(&["find", ".", "--strict", "--format", "jsonl"], "1\n2").prints("1\n2\n");
    run(&["find", "a.b"], "<a><b>1</b></a>").prints("1\n");
    run(&["find", ".", "--strict"], "<a/>").fails_with(&["error[bad-document]"]);
}

#[test]
fn other_files_are_still_processed() {
    let dir = folder(&[("a", b"[1]"), ("b", b"[2,"), ("c", b"[3]")]);
    for threads in ["1", "4"] {
        let found =
            run_in(dir.path(), &["find", ".", "a", "gone", "b", "-", "c", "-j", threads], "[9]");
        assert_eq!(found.out, "1\n2\n9\n3\n");
        found.fails_with(&["error[io]: gone: ", "\nerror[bad-document]: b: line 1, column 4: "]);
    }
    run_in(dir.path(), &["find", ".", "a", "c", "-c"], "").prints("2\n");
    run_in(dir.path(), &["find", ".", "a", "b", "gone", "-n", "2"], "").prints("1\n2\n");
}

#[test]
fn a_closed_pipe_ends_an_endless_search_quietly() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_datapath"));
    let mut child = command
        .args(["find", "a"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let feeder =
        std::thread::spawn(
            move || while stdin.write_all(b"{\"a\": \"one more line\"}\n").is_ok() {},
        );
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let output = child.wait_with_output().unwrap();
    feeder.join().unwrap();
    assert_eq!(
        (&*first, output.status.code(), &*output.stderr),
        ("\"one more line\"", Some(0), &b""[..])
    );
}

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(run(&["completions", shell], "").out.contains("ignore-missing-key"));
    }
}
