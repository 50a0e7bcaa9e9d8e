//! Asks Python's chardet, through `tools/ask_chardet.py`.

use std::io::{self, BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use encoding_detect::Encoding;

pub struct Chardet {
    process: Child,
    answers: BufReader<ChildStdout>,
}

impl Chardet {
    /// `python` is an interpreter that has the package.
    pub fn start(python: &str) -> io::Result<Self> {
        let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tools/ask_chardet.py");
        let mut process = Command::new(python)
            .arg(script)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let answers = BufReader::new(process.stdout.take().expect("the output is piped"));
        Ok(Self { process, answers })
    }

    pub fn reads_right(&mut self, bytes: &[u8], encoding: Encoding) -> io::Result<bool> {
        let questions = self.process.stdin.as_mut().expect("the input is piped");
        questions
            .write_all(&[format!("{encoding} {}\n", bytes.len()).as_bytes(), bytes].concat())?;
        let mut answer = String::new();
        self.answers.read_line(&mut answer)?;
        answer.trim().parse().map_err(|_| io::Error::other("chardet gave no answer"))
    }
}
