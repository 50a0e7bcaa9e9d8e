use std::path::Path;

/// What a run printed, and how it ended.
#[derive(Debug, PartialEq)]
pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Run {
    fn of(output: std::process::Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        let status = output.status.code().unwrap();
        Self { status, out: text(output.stdout), err: text(output.stderr) }
    }

    #[track_caller]
    pub fn prints(&self, out: &str) {
        assert_eq!((self.status, &*self.out, &*self.err), (0, out, ""));
    }

    #[track_caller]
    pub fn fails_with(&self, pieces: &[&str]) {
        assert!(
            self.status == 2 && pieces.iter().all(|piece| self.err.contains(piece)),
            "{self:?}"
        );
    }
}

/// Runs the command in `dir`.
pub fn run_in(dir: &Path, arguments: &[&str], stdin: impl AsRef<[u8]>) -> Run {
    let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_datapath"));
    Run::of(command.current_dir(dir).args(arguments).write_stdin(stdin.as_ref()).output().unwrap())
}

/// Runs a line of `sh` in `dir`, in which `datapath` is the command.
#[cfg(unix)]
pub fn shell(dir: &Path, line: &str) -> Run {
    let programs = Path::new(env!("CARGO_BIN_EXE_datapath")).parent().unwrap();
    let mut command = assert_cmd::Command::new("sh");
    command.arg("-c").arg(format!("PATH=\"$0:$PATH\"; {line}")).arg(programs);
    Run::of(command.current_dir(dir).output().unwrap())
}

pub fn run(arguments: &[&str], stdin: impl AsRef<[u8]>) -> Run {
    run_in(Path::new("."), arguments, stdin)
}

pub fn folder(files: &[(&str, &[u8])]) -> tempfile::TempDir {
    let dir = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        let path = dir.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }
    dir
}
