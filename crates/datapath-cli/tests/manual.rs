//! Runs every `console` block of the README and of the pages under docs/.
#![cfg(unix)]

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

struct Example {
    page: PathBuf,
    command: String,
    /// The same with jq.
    peer: Option<String>,
    printed: String,
}

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn examples() -> Vec<Example> {
    let docs = fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let mut examples = Vec::<Example>::new();
    for page in docs
        .filter(|page| page.extension().is_some_and(|end| end == "md"))
        .chain([root().join("README.md")])
    {
        let text = fs::read_to_string(&page).unwrap();
        let blocks =
            text.split("```console\n").skip(1).map(|rest| rest.split("```").next().unwrap());
        for line in blocks.flat_map(str::lines) {
            if let Some(command) = line.strip_prefix("$ ") {
                let command = command.replace("cargo run --release -p datapath-cli --", "datapath");
                examples.push(Example {
                    page: page.clone(),
                    command,
                    peer: None,
                    printed: String::new(),
                });
            } else if let Some(peer) = line.strip_prefix("# jq: ") {
                examples.last_mut().unwrap().peer = Some(peer.into());
            } else {
                examples.last_mut().unwrap().printed.extend([line, "\n"]);
            }
        }
    }
    examples
}

/// A folder with a copy of the samples, so that examples may write.
fn scratch() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    assert!(
        Command::new("cp")
            .arg("-R")
            .arg(root().join("samples"))
            .arg(folder.path())
            .status()
            .unwrap()
            .success()
    );
    folder
}

/// Standard output and standard error together, as a terminal shows them.
fn shell(folder: &Path, command: &str, stdin: &str) -> String {
    let programs = Path::new(env!("CARGO_BIN_EXE_datapath")).parent().unwrap();
    let script = format!("PATH=\"$0:$PATH\"; exec 2>&1; {command}");
    let mut shell = Command::new("sh");
    shell
        .args(["-c", &script])
        .arg(programs)
        .current_dir(folder)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped());
    let mut child = shell.env("NO_COLOR", "1").spawn().unwrap();
    child.stdin.take().unwrap().write_all(stdin.as_bytes()).unwrap();
    String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap()
}

#[test]
fn every_example_prints_what_its_page_shows() {
    let (examples, folder) = (examples(), scratch());
    assert!(examples.len() > 25);
    for Example { page, command, printed, .. } in examples {
        assert_eq!(shell(folder.path(), &command, ""), printed, "{}: {command}", page.display());
    }
}

#[test]
#[ignore = "needs jq; .ci/run installs it and runs this"]
fn jq_gives_the_same_values() {
    let folder = scratch();
    let respelled =
        |lines: &str| shell(folder.path(), "jq -cR '. as $line | try fromjson catch $line'", lines);
    assert_eq!(respelled("1.0e0\nword").lines().last(), Some("\"word\""), "jq is not installed");
    let pairs: Vec<_> = examples()
        .into_iter()
        .filter_map(|example| Some((example.peer?, example.printed)))
        .collect();
    assert!(pairs.len() > 5);
    for (peer, printed) in pairs {
        assert_eq!(respelled(&shell(folder.path(), &peer, "")), respelled(&printed), "{peer}");
    }
}
