//! `--csv` and `--tsv`.

use crate::support::run;
#[cfg(target_os = "linux")]
use crate::support::{folder, shell};

#[test]
fn only_no_guard_lets_a_formula_through() {
    let record = r#"{"a":"=1+1"}"#;
    run(&[".", "--csv", "--raw"], record).prints("a\n'=1+1\n");
    run(&[".", "--csv", "--no-guard"], record).prints("a\n=1+1\n");
    assert!(run(&["paths", "--tsv"], record).out.ends_with("\t'=1+1\n"));
    assert!(run(&["paths", "--tsv", "--no-guard"], record).out.ends_with("\t=1+1\n"));
    run(&[".", "--no-guard"], record).fails_with(&["--csv"]);
    run(&[".", "--csv", "--tsv"], record).fails_with(&["cannot be used with"]);
}

#[test]
fn groups_make_a_table_too() {
    let log = r#"{"s":"=a"} {"s":"b,c"} {"s":"b,c"} {}"#;
    run(&["find", ".", "--count-by", "s", "--csv"], log).prints("s,count\n\"b,c\",2\n'=a,1\n,1\n");
    run(&["find", ".", "--count-by", "s", "--tsv", "--no-guard"], log)
        .prints("s\tcount\nb,c\t2\n=a\t1\n\t1\n");
    run(&["find", ".", "--csv", "--pretty"], log).fails_with(&["cannot be used with"]);
}

#[cfg(target_os = "linux")]
fn long_log() -> String {
    format!("{{\"a\":\"{}\"}}\n", "x".repeat(1000)).repeat(8000)
}

#[test]
#[cfg(target_os = "linux")]
fn rows_wait_in_a_file_that_even_a_kill_does_not_leave_behind() {
    use std::io::Write;
    use std::process::{Command, Stdio};

    let dir = folder(&[]);
    let mut command = Command::new(env!("CARGO_BIN_EXE_datapath"));
    command.args([".", "--csv", "-j1"]).env("TMPDIR", dir.path());
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
    // A pipe holds little, so most of the log has been taken when this returns.
    child.stdin.as_mut().unwrap().write_all(long_log().as_bytes()).unwrap();
    let open = std::fs::read_dir(format!("/proc/{}/fd", child.id())).unwrap();
    let mut open = open.map(|link| link.unwrap().path().read_link().unwrap());
    assert!(open.any(|file| file.starts_with(dir.path().canonicalize().unwrap())));
    child.kill().and_then(|()| child.wait()).unwrap();
    assert_eq!(dir.path().read_dir().unwrap().count(), 0);
}

#[test]
#[cfg(target_os = "linux")]
fn only_a_long_table_without_a_selection_needs_a_temporary_folder() {
    let dir = folder(&[("log", long_log().as_bytes())]);
    let run = |rest| shell(dir.path(), &format!("TMPDIR=none datapath . log --csv {rest}"));
    run("-n 9 | wc -l").prints("10\n");
    run("-s a | wc -l").prints("8001\n");
    let long = run("");
    long.fails_with(&["error[io]", "a file in none", "--select"]);
    assert_eq!(long.out, "");
}

#[test]
#[cfg(target_os = "linux")]
fn endless_names_are_refused_in_bounded_memory() {
    let names = r#"awk 'BEGIN { for (;;) printf "{\"k%d\":1}\n", n++ }' 2>/dev/null"#;
    let line = format!("ulimit -v 1048576; {names} | datapath . --csv -j2");
    let run = shell(folder(&[]).path(), &line);
    run.fails_with(&["error[limit-exceeded]: <stdin>", "--select"]);
    assert_eq!(run.out, "");
}
