//! The archive of the command for this platform, with its checksums.

use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use cargo_metadata::semver::Version;
use flate2::Compression;
use flate2::write::GzEncoder;
use sha2::{Digest, Sha256};
use xshell::cmd;

use super::package::COMMAND;
use crate::workspace::{LICENCES, Workspace};

const CHECKSUMS: &str = "SHA256SUMS";

/// Each shell, and the name under which it looks for a completion script.
const COMPLETIONS: [(&str, &str); 5] = [
    ("bash", "datapath.bash"),
    ("elvish", "datapath.elv"),
    ("fish", "datapath.fish"),
    ("powershell", "_datapath.ps1"),
    ("zsh", "_datapath"),
];

struct Entry {
    path: String,
    contents: Vec<u8>,
    mode: u32,
}

impl Entry {
    fn new(path: impl Into<String>, contents: Vec<u8>) -> Self {
        Self { path: path.into(), contents, mode: 0o644 }
    }

    /// Its line in the format of `sha256sum`.
    fn checksum(&self) -> String {
        let digits = Sha256::digest(&self.contents).into_iter().map(|byte| format!("{byte:02x}"));
        format!("{}  {}\n", String::from_iter(digits), self.path)
    }
}

/// Writes the archive and its checksum into `folder`, and returns the archive's path.
pub fn build(
    workspace: &Workspace,
    command: &Path,
    version: &Version,
    folder: &Path,
) -> anyhow::Result<PathBuf> {
    let shell = &workspace.shell;
    let printed = |arguments: &[&str]| -> anyhow::Result<Vec<u8>> {
        let run = cmd!(shell, "{command} {arguments...}");
        let output = run.output()?.stdout;
        ensure!(!output.is_empty(), "`{run}` printed nothing");
        Ok(output)
    };
    let program = command.file_name().context("the command has no name")?.to_string_lossy();
    let mut entries = vec![
        Entry { mode: 0o755, ..Entry::new(program, shell.read_binary_file(command)?) },
        Entry::new(format!("man/{COMMAND}.1"), printed(&["manual"])?),
    ];
    for (name, file) in COMPLETIONS {
        entries.push(Entry::new(format!("completions/{file}"), printed(&["completions", name])?));
    }
    // With these beside it, the README's examples and links work in the unpacked archive.
    let documents =
        cmd!(shell, "git ls-files -z --error-unmatch README.md docs samples spark").read()?;
    for file in documents.split_terminator('\0').chain(LICENCES) {
        entries.push(Entry::new(file, shell.read_binary_file(file)?));
    }

    let host = cmd!(shell, "rustc --print host-tuple").read()?;
    let time = cmd!(shell, "git log -1 --no-show-signature --format=%ct").read()?.parse()?;
    let name = format!("{COMMAND}-{version}-{host}");
    let archive = Entry::new(format!("{name}.tar.gz"), pack(&name, entries, time)?);
    shell.write_file(folder.join(&archive.path), &archive.contents)?;
    shell.write_file(folder.join(CHECKSUMS), archive.checksum())?;
    Ok(folder.join(archive.path))
}

/// A `.tar.gz` of `entries` and their checksums, in one `folder` and without the builder's account.
fn pack(folder: &str, mut entries: Vec<Entry>, time: u64) -> std::io::Result<Vec<u8>> {
    let checksums: String = entries.iter().map(Entry::checksum).collect();
    entries.push(Entry::new(CHECKSUMS, checksums.into()));
    let mut archive = tar::Builder::new(GzEncoder::new(Vec::new(), Compression::best()));
    for Entry { path, contents, mode } in entries {
        let mut header = tar::Header::new_gnu();
        header.set_size(contents.len() as u64);
        header.set_mode(mode);
        header.set_mtime(time);
        header.set_uid(0);
        header.set_gid(0);
        archive.append_data(&mut header, format!("{folder}/{path}"), contents.as_slice())?;
    }
    archive.into_inner()?.finish()
}

#[cfg(test)]
mod tests {
    use std::io::read_to_string;

    use super::*;

    #[test]
    fn an_archive_holds_its_files_and_their_checksums() {
        let program = Entry { mode: 0o755, ..Entry::new("tool", b"abc".into()) };
        let packed = pack("tool-1", vec![program], 0).unwrap();
        let mut archive = tar::Archive::new(flate2::read::GzDecoder::new(packed.as_slice()));
        let describe = |entry: std::io::Result<tar::Entry<'_, _>>| {
            let entry = entry.unwrap();
            let (path, mode) = (entry.path().unwrap().into_owned(), entry.header().mode().unwrap());
            format!("{} {mode:o} {}", path.display(), read_to_string(entry).unwrap())
        };
        let entries: Vec<_> = archive.entries().unwrap().map(describe).collect();
        let digest = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";
        let checksums = format!("tool-1/SHA256SUMS 644 {digest}  tool\n");
        assert_eq!(entries, ["tool-1/tool 755 abc", &checksums]);
    }
}
