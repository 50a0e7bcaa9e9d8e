//! Copies standard input to standard output, replacing each FROM by its TO.
//!
//! `cargo run --release -p bytechain --example replace -- FROM TO [FROM TO]...`

use std::env;
use std::ffi::OsString;
use std::io::{self, BufRead, ErrorKind, Write};
use std::process::ExitCode;

use bytechain::Pipeline;
use bytechain::processors::Replace;

fn main() -> ExitCode {
    let replace = match parse(&env::args_os().skip(1).collect::<Vec<_>>()) {
        Ok(replace) => replace,
        Err(problem) => {
            eprintln!("replace: {problem}\nusage: replace FROM TO [FROM TO]... < INPUT > OUTPUT");
            return ExitCode::from(2);
        }
    };
    match copy(Pipeline::new().stage(replace).reader(io::stdin().lock()), io::stdout().lock()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            eprintln!("replace: {error}");
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

fn parse(arguments: &[OsString]) -> Result<Replace, String> {
    let (pairs @ [_, ..], []) = arguments.as_chunks() else {
        return Err("expected pairs of FROM and TO".into());
    };
    Replace::new(pairs.iter().map(|[from, to]| (from.as_encoded_bytes(), to.as_encoded_bytes())))
        .map_err(|error| error.to_string())
}

/// Unlike `io::copy`, this writes from the reader's own buffer, and shows each part at once.
fn copy(mut input: impl BufRead, mut output: impl Write) -> io::Result<()> {
    while let bytes @ [_, ..] = input.fill_buf()? {
        output.write_all(bytes)?;
        output.flush()?;
        let count = bytes.len();
        input.consume(count);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn run(arguments: &[&str], input: &str) -> Result<String, String> {
        let replace = parse(&arguments.iter().map(OsString::from).collect::<Vec<_>>())?;
        let mut output = Vec::new();
        copy(Pipeline::new().stage(replace).reader(input.as_bytes()), &mut output).unwrap();
        Ok(String::from_utf8(output).unwrap())
    }

    #[test]
    fn replaces_all_pairs_at_once() {
        assert_eq!(run(&["a", "b", "b", "a", "ü", ""], "abüc").unwrap(), "bac");
    }

    #[test]
    fn refuses_bad_arguments() {
        assert_eq!(run(&[], "").unwrap_err(), "expected pairs of FROM and TO");
        assert_eq!(run(&["a", "b", "c"], "").unwrap_err(), "expected pairs of FROM and TO");
        assert_eq!(run(&["a", "b", "", "c"], "").unwrap_err(), "pattern 1 is empty");
    }
}
