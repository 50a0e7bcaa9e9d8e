//! Runs every `console` block. The blocks of one page share a folder, and run in order.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::pages::{Page, pages, root};

struct Example {
    command: String,
    /// The same with jq.
    peer: Option<String>,
    printed: String,
}

fn examples(page: &Page) -> Vec<Example> {
    let mut examples = Vec::<Example>::new();
    let blocks = page.blocks().into_iter().filter(|block| block.language == "console");
    for line in blocks.flat_map(|block| block.lines) {
        if let Some(command) = line.strip_prefix("$ ") {
            let command = command.replace("cargo run --release -p datapath-cli --", "datapath");
            examples.push(Example { command, peer: None, printed: String::new() });
        } else if let Some(peer) = line.strip_prefix("# jq: ") {
            examples.last_mut().unwrap().peer = Some(peer.into());
        } else if !line.starts_with("# SQL: ") {
            // `cargo xtask read-back` runs the SQL.
            examples.last_mut().unwrap().printed.extend([line, "\n"]);
        }
    }
    examples
}

/// A folder with a copy of the samples, so that examples may write.
fn scratch() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let mut copy = Command::new("cp");
    assert!(
        copy.arg("-R").arg(root().join("samples")).arg(folder.path()).status().unwrap().success()
    );
    folder
}

/// Standard output and standard error together, as a terminal shows them.
fn shell(folder: &Path, command: &str, stdin: &str) -> String {
    let programs = Path::new(env!("CARGO_BIN_EXE_datapath")).parent().unwrap();
    // The example programs come from the repository, and run in the folder. Without `-p` they are
    // linked with the libraries that the tests are, and nothing is compiled again.
    let command = match command.split_once("cargo run -p ") {
        Some((before, after)) => {
            let (package, example) = after.split_once(" --example ").unwrap();
            let file = root()
                .join(format!("crates/{package}/examples/{}", example.split(' ').next().unwrap()));
            assert!(file.is_dir() || file.with_extension("rs").is_file(), "{command}");
            format!(r#"{before}"$1" run --quiet --manifest-path "$2" --example {example}"#)
        }
        None => command.into(),
    };
    let script = format!("PATH=\"$0:$PATH\"; exec 2>&1; {command}");
    let mut shell = Command::new("sh");
    shell
        .args(["-c", &script])
        .arg(programs)
        .arg(env!("CARGO"))
        .arg(root().join("Cargo.toml"))
        .current_dir(folder)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped());
    let mut child = shell.env("NO_COLOR", "1").spawn().unwrap();
    child.stdin.take().unwrap().write_all(stdin.as_bytes()).unwrap();
    String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap()
}

#[test]
fn every_example_prints_what_its_page_shows() {
    let mut count = 0;
    for page in pages() {
        let folder = scratch();
        for Example { command, printed, .. } in examples(&page) {
            assert_eq!(shell(folder.path(), &command, ""), printed, "{}: {command}", page.name);
            count += 1;
        }
    }
    assert!(count > 80, "only {count} examples were found");
}

#[test]
#[cfg(all(feature = "arrow", feature = "xlsx"))]
fn the_examples_of_typed_output_write_their_files() {
    let (folder, pages) = (scratch(), pages());
    let page = pages.iter().find(|page| page.name == "docs/output.md").unwrap();
    let block = page.blocks().into_iter().find(|block| block.language == "sh").unwrap();
    for command in block.lines {
        assert_eq!(shell(folder.path(), command, ""), "", "{command}");
        let (_, file) = command.rsplit_once(" -o ").unwrap();
        let signature = if file.ends_with(".xlsx") { b"PK\x03\x04" } else { b"PAR1" };
        assert!(std::fs::read(folder.path().join(file)).unwrap().starts_with(signature), "{file}");
    }
}

#[test]
#[ignore = "needs jq; .ci/run installs it and runs this"]
fn jq_gives_the_same_values() {
    let folder = scratch();
    let respelled =
        |lines: &str| shell(folder.path(), "jq -cR '. as $line | try fromjson catch $line'", lines);
    assert_eq!(respelled("1.0e0\nword").lines().last(), Some("\"word\""), "jq is not installed");
    let pairs: Vec<_> = (pages().iter().flat_map(examples))
        .filter_map(|example| Some((example.peer?, example.printed)))
        .collect();
    assert!(pairs.len() > 5);
    for (peer, printed) in pairs {
        assert_eq!(respelled(&shell(folder.path(), &peer, "")), respelled(&printed), "{peer}");
    }
}
