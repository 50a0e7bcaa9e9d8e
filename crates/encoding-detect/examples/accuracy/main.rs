//! Measures detection on samples cut from UTF-8 texts, beside chardetng.
//!
//! ```sh
//! cargo run --release -p encoding-detect --features legacy --example accuracy -- \
//!     [--misses] [--short] [--binaries FOLDER] FOLDER...
//! ```
//!
//! Each FOLDER holds texts named for their language, such as `ru.txt`. A verdict is right if its
//! encoding decodes the sample to the text it was made from. The samples are the same each run.
//! `--misses` lists the wrong verdicts, and `--short` cuts no text longer than 4 KiB.

mod binaries;
mod table;
mod texts;

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_detect::{Encoding, Fallback, Options};
use table::Table;

const SIZES: [usize; 7] = [32, 64, 128, 512, 4 << 10, 64 << 10, 1 << 20];
const GUESS: Options = Options::new().fallback(Fallback::Guess);

/// Bytes to detect, with the encoding they were made in: `None` for binary data.
struct Case {
    row: &'static str,
    size: usize,
    bytes: Vec<u8>,
    encoding: Option<Encoding>,
}

impl Case {
    fn is_read_right_by(&self, answer: Option<Encoding>) -> bool {
        let text = |encoding: Option<Encoding>| {
            Some(Options::new().encoding(encoding?).decode(&self.bytes).ok()?.into_text())
        };
        answer == self.encoding || text(answer) == text(self.encoding)
    }

    fn chardetng(&self) -> Option<Encoding> {
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Allow);
        detector.feed(&self.bytes, true);
        Encoding::for_label(detector.guess(None, Utf8Detection::Allow).name())
    }

    fn record(&self, origin: &str, table: &mut Table, show_misses: bool) {
        let verdict = GUESS.detect(&self.bytes);
        let right = self.is_read_right_by(verdict.encoding());
        table.record(self.row, "detector", self.size, right);
        let read = GUESS.decode(&self.bytes).ok().map(|decoded| decoded.encoding());
        table.record(self.row, "reader", self.size, self.is_read_right_by(read));
        if self.encoding.is_some_and(Encoding::is_legacy) {
            table.record(self.row, "chardetng", self.size, self.is_read_right_by(self.chardetng()));
        }
        if show_misses && !right {
            let start = &self.bytes[..self.bytes.len().min(128)];
            let text = self.encoding.and_then(|e| Options::new().encoding(e).decode(start).ok());
            let shown =
                text.map_or(start.escape_ascii().to_string(), |t| format!("{:?}", t.text()));
            let made = self.encoding.map_or("binary", Encoding::name);
            eprintln!("{}\t{origin}\t{}\t{made}\t{}\t{shown}", self.row, self.size, verdict.name());
        }
    }
}

fn files_in(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let entries = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    let mut files = entries.collect::<io::Result<Vec<_>>>()?;
    files.sort();
    Ok(files)
}

fn main() -> io::Result<()> {
    let mut arguments: Vec<String> = env::args().skip(1).collect();
    let mut flag = |name| arguments.extract_if(.., |argument| argument == name).count() > 0;
    let show_misses = flag("--misses");
    let sizes = if flag("--short") { &SIZES[..5] } else { &SIZES[..] };
    if arguments.is_empty() {
        return Err(io::Error::other(
            "usage: accuracy [--misses] [--short] [--binaries FOLDER] FOLDER...",
        ));
    }
    let mut table = Table::default();
    let mut arguments = arguments.iter();
    while let Some(argument) = arguments.next() {
        let binary_folder = if argument == "--binaries" { arguments.next() } else { None };
        if binary_folder.is_some() {
            for (kind, case) in binaries::generated() {
                case.record(kind, &mut table, show_misses);
            }
        }
        for file in files_in(Path::new(binary_folder.unwrap_or(argument)))? {
            let name = file.file_stem().unwrap_or_default().to_string_lossy();
            let cases = match binary_folder {
                Some(_) => binaries::starts_of(&fs::read(&file)?),
                None => texts::cases(&name, &fs::read_to_string(&file)?, sizes),
            };
            cases.iter().for_each(|case| case.record(&name, &mut table, show_misses));
        }
    }
    print!("{table}");
    Ok(())
}
