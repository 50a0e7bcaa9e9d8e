//! No command reads the file that it writes to.
// The redirections are those of `sh`.
#![cfg(unix)]

use std::fs;

use crate::support::{folder, shell};

const RECORD: &str = "{\"a\":1}\n";

#[test]
fn a_folder_passes_over_the_output() {
    for (redirection, kept) in [(">", ""), (">>", "{\"a\":0}\n"), ("1<>", "")] {
        let dir = folder(&[("logs/a.jsonl", RECORD.as_bytes()), ("logs/z.jsonl", b"{\"a\":0}\n")]);
        // The cap on the size of files ends a run that feeds itself.
        let line = format!("ulimit -f 100; datapath . logs -j1 {redirection} logs/z.jsonl");
        shell(dir.path(), &format!("ln -s z.jsonl logs/link.json; {line}; cat logs/z.jsonl"))
            .prints(&format!("{kept}{RECORD}"));
    }
}

#[test]
fn every_command_refuses_the_output_as_input_and_leaves_it_whole() {
    let dir = folder(&[("f", RECORD.as_bytes())]);
    fs::hard_link(dir.path().join("f"), dir.path().join("link")).unwrap();
    let commands = ". -c,. -s a --csv,.a --set 2,find a,paths,get a,set a 2,remove a,detect,decode";
    for command in commands.split(',') {
        for files in ["f >> f", "link 1<> f", "< f >> f"] {
            shell(dir.path(), &format!("ulimit -f 100; datapath {command} {files}"))
                .fails_with(&["error[io]", "also the output"]);
            assert_eq!(fs::read_to_string(dir.path().join("f")).unwrap(), RECORD, "{command}");
        }
    }
}

#[test]
fn other_files_are_still_read_and_a_device_may_be_both() {
    let dir = folder(&[("a", RECORD.as_bytes()), ("b", b"")]);
    let run = shell(dir.path(), "datapath . a b > b; status=$?; cat b; exit $status");
    run.fails_with(&["b: this file is also the output"]);
    assert_eq!(run.out, RECORD);
    shell(dir.path(), "datapath decode < /dev/null > /dev/null").prints("");
}
