use std::path::Path;

/// What a run printed, and how it ended.
#[derive(Debug, PartialEq)]
pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Run {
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
    let output =
        command.current_dir(dir).args(arguments).write_stdin(stdin.as_ref()).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run {
        status: output.status.code().unwrap(),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}

pub fn run(arguments: &[&str], stdin: impl AsRef<[u8]>) -> Run {
    run_in(Path::new("."), arguments, stdin)
}

pub fn folder(files: &[(&str, &[u8])]) -> tempfile::TempDir {
    let dir = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| std::fs::write(dir.path().join(name), bytes).unwrap());
    dir
}
