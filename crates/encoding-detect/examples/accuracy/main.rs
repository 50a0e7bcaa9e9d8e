//! Measures detection on samples cut from UTF-8 texts, beside chardetng and chardet.
//!
//! ```sh
//! cargo run --release -p encoding-detect --features legacy --example accuracy -- \
//!     [--misses] [--short] [--chardet PYTHON] [--binaries FOLDER] [--names FOLDER] FOLDER...
//! ```
//!
//! Each FOLDER holds texts named for their language, such as `ru.txt`. A verdict is right if its
//! encoding decodes the sample to the text it was made from. The samples are the same each run.
//! The last table says how often `datapath decode` would give wrong text, and how often refuse.
//!
//! | Flag | Meaning |
//! |---|---|
//! | `--misses` | list the wrong verdicts |
//! | `--short` | cut no text longer than 4 KiB |
//! | `--chardet` | also ask chardet about legacy text, through this Python interpreter |
//! | `--binaries` | also score the starts of the files in this folder, and generated binary data |
//! | `--names` | also score tables of the names in this folder's texts, which have one a line, and generated tables of prices and units |
//!
//! These commands give the figures of docs/encoding-detect.md, which lists the packages. The
//! messages depend on the programs that are installed.
//!
//! ```sh
//! # Unpack the packages into ROOT with dpkg -x. Install iso-codes, and chardet for python3.
//! tools=crates/encoding-detect/tools
//! python3 $tools/extract_texts.py ROOT TEXTS
//! python3 $tools/train.py TEXTS/train/cldr TEXTS/train/man TEXTS/train/readings   # rewrites the tables
//! python3 $tools/extract_held_out.py /usr/share TEXTS/held
//!
//! accuracy() { cargo run --release -p encoding-detect --features legacy --example accuracy -- "$@"; }
//! accuracy --chardet python3 --binaries BINARIES TEXTS/test/man
//! accuracy --chardet python3 --short TEXTS/test/cldr
//! accuracy --chardet python3 --short NINE   # bs, dsb, hsb, ky, mn, nn, rm, sc and sr_Latn of those
//! accuracy --chardet python3 --short TEXTS/held/messages
//! accuracy --chardet python3 --names TEXTS/held/places
//! accuracy --short --names TEXTS/held/places TEXTS/test/* TEXTS/held/messages   # the confidences
//! cargo xtask conformance corpus CORPUS   # CORPUS/encoding holds a folder for each encoding
//! ```

mod binaries;
mod calibration;
mod chardet;
mod doubts;
mod rare;
mod score_table;
mod spreadsheets;
mod texts;

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use calibration::Calibration;
use chardet::Chardet;
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use doubts::Doubts;
use encoding_detect::{Encoding, Fallback, Options};
use score_table::ScoreTable;

const USAGE: &str = "usage: accuracy [--misses] [--short] [--chardet PYTHON] [--binaries FOLDER] [--names FOLDER] FOLDER...";
const SIZES: [usize; 7] = [32, 64, 128, 512, 4 << 10, 64 << 10, 1 << 20];
const GUESS: Options = Options::new().fallback(Fallback::Guess).strict(false);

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
            Some(GUESS.encoding(encoding?).decode(&self.bytes).ok()?.into_text())
        };
        answer == self.encoding || text(answer) == text(self.encoding)
    }

    fn chardetng(&self) -> Option<Encoding> {
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Allow);
        detector.feed(&self.bytes, true);
        Encoding::for_label(detector.guess(None, Utf8Detection::Allow).name())
    }

    fn show_miss(&self, origin: &str, answer: &str) {
        let start = &self.bytes[..self.bytes.len().min(128)];
        let text = self.encoding.and_then(|e| GUESS.encoding(e).decode(start).ok());
        let shown = text.map_or(start.escape_ascii().to_string(), |t| format!("{:?}", t.text()));
        let made = self.encoding.map_or("binary", Encoding::name);
        eprintln!("{}\t{origin}\t{}\t{made}\t{answer}\t{shown}", self.row, self.size);
    }
}

#[derive(Default)]
struct Scores {
    table: ScoreTable,
    calibration: Calibration,
    doubts: Doubts,
    chardet: Option<Chardet>,
    show_misses: bool,
}

impl Scores {
    fn record(&mut self, origin: &str, case: &Case) -> io::Result<()> {
        let mut record = |guesser, right| self.table.record(case.row, guesser, case.size, right);
        let mut detector = GUESS.detector();
        detector.process(&case.bytes);
        let verdict = detector.finish();
        let right = case.is_read_right_by(verdict.encoding());
        record("detector", right);
        let read = GUESS.decode(&case.bytes).ok().map(|decoded| decoded.encoding());
        record("reader", case.is_read_right_by(read));
        if let Some(encoding) = case.encoding.filter(|encoding| encoding.is_legacy()) {
            record("chardetng", case.is_read_right_by(case.chardetng()));
            if let Some(chardet) = &mut self.chardet {
                record("chardet", chardet.reads_right(&case.bytes, encoding)?);
            }
        }
        // Seldom used code pages are a quarter of the samples, and far less of real text.
        let best = detector.ranking().next().filter(|_| case.row != rare::SELDOM);
        if let Some(confidence) = best.and_then(|best| best.confidence()) {
            self.calibration.record(confidence, right);
        }
        if self.show_misses && !right {
            case.show_miss(origin, verdict.name());
        }
        if let Some(miss) = self.doubts.record(case).filter(|_| self.show_misses) {
            case.show_miss(origin, &miss);
        }
        Ok(())
    }

    /// Scores the cases that `cases` makes of each file, given its name and its path.
    fn record_folder(
        &mut self,
        folder: &str,
        cases: impl Fn(&str, &Path) -> io::Result<Vec<Case>>,
    ) -> io::Result<()> {
        for file in files_in(Path::new(folder))? {
            let name = file.file_stem().unwrap_or_default().to_string_lossy();
            cases(&name, &file)?.iter().try_for_each(|case| self.record(&name, case))?;
        }
        Ok(())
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
    let mut scores = Scores { show_misses: flag("--misses"), ..Scores::default() };
    let sizes = if flag("--short") { &SIZES[..5] } else { &SIZES[..] };
    let usage = || io::Error::other(USAGE);
    if arguments.is_empty() {
        return Err(usage());
    }
    let mut arguments = arguments.iter().map(String::as_str);
    while let Some(argument) = arguments.next() {
        let mut value = || arguments.next().ok_or_else(usage);
        match argument {
            "--chardet" => scores.chardet = Some(Chardet::start(value()?)?),
            "--binaries" => {
                binaries::generated()
                    .iter()
                    .try_for_each(|(kind, case)| scores.record(kind, case))?;
                scores
                    .record_folder(value()?, |_, file| Ok(binaries::starts_of(&fs::read(file)?)))?;
            }
            "--names" => {
                spreadsheets::of_amounts().iter().try_for_each(|case| scores.record("", case))?;
                scores.record_folder(value()?, |language, file| {
                    Ok(spreadsheets::of_names(language, &fs::read_to_string(file)?))
                })?;
            }
            folder => scores
                .record_folder(folder, |language, file| {
                    let text = fs::read_to_string(file)?;
                    let mut cases = texts::cases(language, &text, sizes);
                    cases.extend(rare::cases(language, &text, sizes));
                    Ok(cases)
                })
                .and_then(|()| scores.doubts.record_mixtures(folder, scores.show_misses))?,
        }
    }
    print!("{}\n{}\n{}", scores.table, scores.calibration, scores.doubts);
    Ok(())
}
