//! What systems differ in: pipes, devices, wildcards and the stack.

use crate::support::{folder, run, run_in};

const NULL_DEVICE: &str = if cfg!(windows) { "NUL" } else { "/dev/null" };

#[test]
fn a_pipe_is_not_read_twice_like_a_file() {
    let text = "å line\n".repeat(100_000);
    assert!(run(&["decode"], &text).out == text);
}

#[test]
fn a_device_is_read_and_written_as_it_is() {
    run(&["decode", NULL_DEVICE], "").prints("");
    run(&[".", "-o", NULL_DEVICE], "1").prints("");
    run(&[".", NULL_DEVICE, "--range", "0..1"], "").fails_with(&["a pipe or a device"]);
    run(&["set", "a", "1", NULL_DEVICE, "-i"], "").fails_with(&["needs a regular file"]);
}

#[test]
fn a_directory_is_called_one() {
    for command in [&["get", "a", "."][..], &["decode", "."], &["detect", "."]] {
        run(command, "").fails_with(&["a directory"]);
    }
}

#[test]
fn the_deepest_values_fit_the_stack() {
    let nested = |leaf| format!("{}{leaf}{}", "{\"a\":".repeat(1023), "}".repeat(1023));
    let dir = folder(&[("one", nested(1).as_bytes()), ("two", nested(2).as_bytes())]);
    let run = |line: &str, stdin| run_in(dir.path(), &Vec::from_iter(line.split(' ')), stdin);
    let patch = run("diff one two --json", "");
    assert_eq!((patch.status, &*patch.err), (1, ""));
    run("patch - one", &patch.out).prints(&nested(2));
    run("set b two --from-file", "{}").prints(&format!("{{\"b\":{}}}", nested(2)));
    for format in ["json", "yaml"] {
        let printed = run(&format!(". one --to {format}"), "");
        assert_eq!((printed.status, &*printed.err), (0, ""));
    }
}

#[test]
#[cfg(windows)]
fn wildcards_are_expanded_in_the_names_of_files_and_nowhere_else() {
    let dir = folder(&[
        ("b.JSON", b"[2]"),
        ("a.json", b"[1]"),
        (".hidden.json", b"[0]"),
        ("[old] å/c.json", b"[3]"),
    ]);
    let run = |arguments: &[&str]| run_in(dir.path(), arguments, "");
    run(&[".*", "*.json", "-H"]).prints("a.json:1\nb.JSON:2\n");
    run(&[".*", "[old] å/?.json", r"*\c.json"]).prints("3\n3\n");
    run(&[".*", ".", "-g", "*.json"]).prints("3\n1\n");
    run(&[".", "*.xml"]).fails_with(&["*.xml: no file has such a name"]);
    run(&["set", "0", "7", "*.json", "-i"]).prints("");

    let verbatim = dir.path().canonicalize().unwrap().into_os_string().into_string().unwrap();
    assert!(verbatim.starts_with(r"\\?\"));
    run(&[".*", &format!(r"{verbatim}\a.json"), &format!(r"{verbatim}\*.json")])
        .prints("7\n7\n7\n");
}
