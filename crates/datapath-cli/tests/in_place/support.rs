use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

pub const DATAPATH: &str = env!("CARGO_BIN_EXE_datapath");

/// A folder that holds the document `file`.
pub struct Folder {
    folder: tempfile::TempDir,
    pub file: PathBuf,
}

impl Folder {
    pub fn holding(document: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("file");
        fs::write(&file, document).unwrap();
        Self { folder, file }
    }

    pub fn path(&self) -> &Path {
        self.folder.path()
    }

    pub fn document(&self) -> String {
        fs::read_to_string(&self.file).unwrap()
    }

    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn command(&self, program: impl AsRef<Path>) -> Command {
        let mut command = Command::new(program.as_ref());
        command.current_dir(self.path()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// Sets `member` to 1 in the file of this `name`.
    pub fn set(&self, member: &str, name: &str) -> Command {
        let mut command = self.command(DATAPATH);
        command.args(["set", "--in-place", member, "1", name]);
        command
    }
}

/// Requires this status and no output, and returns the messages.
#[track_caller]
pub fn messages(output: std::io::Result<Output>, status: i32) -> String {
    let output = output.unwrap();
    assert_eq!((output.status.code(), &*output.stdout), (Some(status), &[][..]), "{output:?}");
    String::from_utf8(output.stderr).unwrap()
}

/// Says that the current test lacks something that it `needs`, where the harness cannot hide it.
#[cfg(target_os = "linux")]
pub fn not_run(needs: &str) {
    use std::io::Write;
    let test = std::thread::current();
    let line = format!("NOT RUN: {} needs {needs}\n", test.name().unwrap_or("a test"));
    std::io::stderr().write_all(line.as_bytes()).unwrap();
}
