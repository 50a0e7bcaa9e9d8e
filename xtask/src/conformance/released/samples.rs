//! Runs the samples of the released manual. A sample's key is its page and its line there.

use std::path::PathBuf;

use anyhow::{Context, ensure};
use xshell::cmd;

use super::{Difference, RELEASED_COMMIT};
use crate::programs;
use crate::workspace::Workspace;

struct Page {
    path: String,
    text: String,
}

impl Page {
    fn key(&self, line: usize) -> String {
        let name = self.path.trim_start_matches("docs/").trim_start_matches("crates/");
        format!("{name}:{line}")
    }
}

/// An empty folder with the released samples in it, and the released pages.
fn unpack(workspace: &Workspace) -> anyhow::Result<(PathBuf, Vec<Page>)> {
    let (shell, folder) = (&workspace.shell, workspace.target_dir.as_std_path().join("released"));
    let files = cmd!(shell, "git ls-tree -r --name-only {RELEASED_COMMIT}").read();
    let files =
        files.context("this clone lacks the released commit: run `git fetch --unshallow`")?;
    shell.remove_path(&folder)?;
    let mut pages = Vec::new();
    for path in files.lines() {
        let content = || {
            cmd!(shell, "git show {RELEASED_COMMIT}:{path}").output().map(|output| output.stdout)
        };
        if path.starts_with("samples/") {
            shell.write_file(folder.join(path), content()?)?;
        } else if path.starts_with("docs/") || path.ends_with("README.md") {
            pages.push(Page { path: path.into(), text: String::from_utf8(content()?)? });
        }
    }
    Ok((folder, pages))
}

/// Each command of the page's `console` blocks, with its line and what it printed.
fn commands_in(page: &str) -> Vec<(usize, String, String)> {
    let (mut commands, mut in_console) = (Vec::<(_, String, String)>::new(), false);
    for (line, number) in page.lines().zip(1..) {
        match (line.trim_start().strip_prefix("```"), line.strip_prefix("$ "), commands.last_mut())
        {
            (Some(language), ..) => in_console = language == "console",
            _ if !in_console || line.starts_with("# jq: ") => {}
            (_, Some(command), _) => commands.push((number, command.into(), String::new())),
            (_, _, Some((.., printed))) => printed.extend([line, "\n"]),
            _ => {}
        }
    }
    commands
}

pub(super) fn commands(workspace: &Workspace) -> anyhow::Result<Vec<Difference>> {
    let shell = &workspace.shell;
    let binary = programs::built_by(cmd!(shell, "cargo build -p datapath-cli"))?;
    let (programs, manifest) =
        (binary.parent().context("a folder")?, workspace.root.join("Cargo.toml"));
    let ((samples, pages), mut differences, mut count) = (unpack(workspace)?, Vec::new(), 0);
    for page in &pages {
        // The commands of one page share a folder, and may write to it.
        let folder = shell.create_temp_dir()?;
        cmd!(shell, "cp -R").arg(samples.join("samples")).arg(folder.path()).quiet().run()?;
        let _inside = shell.push_dir(folder.path());
        for (line, command, printed) in commands_in(&page.text) {
            let script = command
                .replace("cargo run --release -p datapath-cli --", "datapath")
                .replace("cargo run", r#"cargo run --quiet --manifest-path "$1""#);
            let script = format!("PATH=\"$0:$PATH\"; exec 2>&1; {script}");
            let run =
                cmd!(shell, "sh -c {script} {programs} {manifest}").env("NO_COLOR", "1").stdin("");
            let now = String::from_utf8(run.ignore_status().output()?.stdout)?;
            count += 1;
            if now != printed {
                differences.push(Difference {
                    key: page.key(line),
                    detail: format!("{command}\nwas\n{printed}and is\n{now}"),
                });
            }
        }
    }
    ensure!(count > 0, "the released manual has no commands");
    println!("{count} commands");
    Ok(differences)
}

/// Runs the Rust samples as the doctests of a package outside the workspace.
pub(super) fn programs(workspace: &Workspace) -> anyhow::Result<Vec<Difference>> {
    let (shell, root, (folder, pages)) = (&workspace.shell, &workspace.root, unpack(workspace)?);
    let mut library = String::new();
    for (number, page) in pages.iter().enumerate().filter(|(_, page)| page.text.contains("```rust"))
    {
        shell.write_file(folder.join(format!("{number}.md")), &page.text)?;
        library += &format!("#[doc = include_str!(\"{number}.md\")]\npub struct Page{number};\n");
    }
    let manifest = format!(
        r#"[package]
name = "released-samples"
edition = "2024"
[lib]
path = "lib.rs"
[workspace]
[dependencies]
bytechain = {{ path = '{root}/crates/bytechain', features = ["tokio"] }}
datapath = {{ path = '{root}/crates/datapath', features = ["tokio"] }}
encoding-detect = {{ path = '{root}/crates/encoding-detect', features = ["legacy"] }}
nio-buffer.path = '{root}/crates/nio-buffer'
bytes = "1"
regex = "1"
serde = {{ version = "1", features = ["derive"] }}
serde_json = "1"
tempfile = "3"
tokio = {{ version = "1", features = ["io-util", "macros", "rt"] }}
"#
    );
    shell.write_file(folder.join("lib.rs"), library)?;
    shell.write_file(folder.join("Cargo.toml"), manifest)?;
    shell.copy_file("Cargo.lock", &folder)?;
    let (_inside, target) = (shell.push_dir(&folder), &workspace.target_dir);
    let output = cmd!(shell, "cargo test --doc --target-dir {target}").ignore_status().output()?;
    let report = String::from_utf8(output.stdout)?;
    ensure!(
        report.contains(" ... ok"),
        "no sample ran:\n{}",
        String::from_utf8_lossy(&output.stderr)
    );
    println!("{} programs", report.lines().filter(|line| line.contains(" ... ")).count());
    let failure = |section: &str| {
        let (page, rest) = section.split_once(" - Page")?.1.split_once(" (line ")?;
        let (line, rest) = rest.split_once(')')?;
        let detail = rest.lines().skip(1).take(12).collect::<Vec<_>>().join("\n");
        Some(Difference {
            key: pages.get(page.parse::<usize>().ok()?)?.key(line.parse().ok()?),
            detail,
        })
    };
    let differences: Vec<_> = report
        .split("\n---- ")
        .skip(1)
        .map(failure)
        .collect::<Option<_>>()
        .context("a failure has no place")?;
    ensure!(
        output.status.success() == differences.is_empty(),
        "the doctests failed otherwise:\n{report}"
    );
    Ok(differences)
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_console_blocks_have_commands() {
        let page = "```sh\n$ no\n```\n```console\n$ one\n# jq: .\n1\n$ two\n```\n$ no";
        let found = super::commands_in(page);
        assert_eq!(found, [(5, "one".into(), "1\n".into()), (8, "two".into(), String::new())]);
    }
}
