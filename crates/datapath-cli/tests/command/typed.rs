//! `--to arrow`, `parquet` and `xlsx`. `datapath-arrow` tests what is inside them.

use std::fs;

use crate::support::{folder, run, run_in};

const LOG: &str = "{\"s\":\"a\",\"ms\":3}\n{\"s\":\"b\",\"ms\":\"slow\"}\n";

#[test]
fn options_that_do_not_go_with_the_format_are_refused() {
    for option in ["-H", "--with-line", "--with-path", "--raw", "--pretty", "-0"] {
        run(&[".", "--to", "parquet", option], LOG).fails_with(&["error[usage]", "no room"]);
    }
    for to in ["jsonl", "csv", "xlsx"] {
        run(&[".", "--to", to, "--schema", "a long"], LOG).fails_with(&["--schema needs"]);
    }
    run(&[".", "--schema", "a long", "--count"], LOG).fails_with(&["--schema needs"]);
    run(&[".s", "--schema", "a long", "--remove"], LOG).fails_with(&["cannot be used with"]);
}

#[test]
fn the_name_chooses_the_format_or_the_error_names_the_feature() {
    let dir = folder(&[]);
    for (name, is_built, start) in [
        ("a.parquet", cfg!(feature = "arrow"), &b"PAR1"[..]),
        ("a.ARROW", cfg!(feature = "arrow"), b"\xFF\xFF\xFF\xFF"),
        ("a.xlsx", cfg!(feature = "xlsx"), b"PK"),
    ] {
        let (run, file) = (run_in(dir.path(), &[".", "-o", name], LOG), dir.path().join(name));
        if is_built {
            run.prints("");
            assert!(fs::read(file).unwrap().starts_with(start), "{name}");
        } else {
            run.fails_with(&["error[usage]", "--features full"]);
            assert!(!file.exists());
        }
    }
}

#[cfg(all(feature = "arrow", feature = "xlsx", unix))]
mod built {
    use super::*;
    use crate::support::shell;

    #[test]
    fn a_failure_says_where_and_leaves_the_old_file_whole() {
        let keys = String::from_iter((0..20_000).map(|it| format!("{{\"k{it}\":1}}\n")));
        let dir = folder(&[
            ("log", LOG.as_bytes()),
            ("keys", keys.as_bytes()),
            ("many", "{\"a\":\"0123456789\"}\n".repeat(300_000).as_bytes()),
            ("old", b"old"),
        ]);
        for (line, pieces) in [
            (
                "datapath . log --to parquet --schema 's string, ms long'",
                &["error[conversion]: log: line 2, column 1: `ms` is a string, `slow`"][..],
            ),
            ("datapath . log --to arrow --schema 'ms lnog'", &["at character 4", "`lnog`"]),
            ("datapath . log absent --to xlsx", &["error[io]: absent"]),
            ("datapath . keys keys --to arrow", &["error[limit-exceeded]: a table has at most"]),
            ("datapath . keys keys --to xlsx", &["error[limit-exceeded]", "16384 columns"]),
            ("TMPDIR=absent datapath . many --to parquet", &["error[io]", "`absent`", "TMPDIR"]),
        ] {
            let run = shell(dir.path(), &format!("{line} -o old"));
            run.fails_with(pieces);
            assert_eq!(run.err.lines().count(), 1, "{run:?}");
            assert_eq!(fs::read(dir.path().join("old")).unwrap(), b"old");
            assert_eq!(fs::read_dir(dir.path()).unwrap().count(), 4);
        }
    }

    #[test]
    fn a_pipe_gets_what_a_file_does_and_may_close() {
        let lines = String::from_iter((0..50_000u64).map(|it| format!("[{}]\n", it * it * it)));
        let dir = folder(&[("log", lines.as_bytes())]);
        for to in ["arrow", "parquet"] {
            let line = format!(
                "datapath . log -o a.{to} && cat log | datapath . --to {to} | cmp - a.{to}"
            );
            shell(dir.path(), &line).prints("");
        }
        for to in ["arrow", "parquet", "xlsx"] {
            let line = format!("(datapath . log --to {to} || echo failed >&2) | head -c 1 > one");
            shell(dir.path(), &line).prints("");
        }
    }

    #[test]
    fn no_match_gives_a_file_without_rows_and_the_status_1() {
        let dir = folder(&[]);
        let run = run_in(dir.path(), &[".", "-w", "s == 'c'", "-o", "a.parquet"], LOG);
        assert_eq!(run.status, 1, "{run:?}");
        assert!(fs::read(dir.path().join("a.parquet")).unwrap().ends_with(b"PAR1"));
    }
}
