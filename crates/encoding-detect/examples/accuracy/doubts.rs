//! What comes of decoding that refuses a doubt, as `datapath decode` does on a pipe.

use std::collections::BTreeMap;
use std::path::Path;
use std::{fmt, fs, io};

use encoding_detect::{DecodeError, Options, ShortLine};

use crate::{Case, GUESS, files_in, texts};

const DECODE: Options =
    GUESS.strict(true).refuse_doubt(true).short_line(ShortLine::FlowsUnlessWide);
/// How many lines of a text are mixed into its legacy form, one at a time.
const MIXTURES: usize = 20;

#[derive(Default)]
pub struct Doubts(BTreeMap<String, Outcomes>);

#[derive(Default)]
struct Outcomes {
    all: u32,
    wrong: u32,
    refused: u32,
}

impl Doubts {
    fn count(&mut self, row: &str, is_right: Option<bool>) {
        let outcomes = self.0.entry(row.into()).or_default();
        outcomes.all += 1;
        outcomes.wrong += u32::from(is_right == Some(false));
        outcomes.refused += u32::from(is_right.is_none());
    }

    /// Tells what went wrong, unless that is only a doubtful guess.
    pub fn record(&mut self, case: &Case) -> Option<String> {
        let decoded = DECODE.decode(&case.bytes).map(|decoded| decoded.encoding());
        let is_right = decoded.ok().map(|encoding| case.is_read_right_by(Some(encoding)));
        self.count(case.row, is_right);
        if case.row == "legacy" && case.size == 32 {
            self.count("legacy, 32 B", is_right);
        }
        match decoded {
            Ok(encoding) if is_right == Some(false) => Some(format!("decoded as {encoding}")),
            Err(DecodeError::Doubtful { doubt, .. })
                if doubt.encodings()[0].is_legacy() && doubt.is_mixture() =>
            {
                Some(doubt.to_string())
            }
            _ => None,
        }
    }

    /// Scores each whole text, which is no mixture, and legacy lines with one of UTF-8 after them.
    pub fn record_mixtures(&mut self, folder: &str, show_misses: bool) -> io::Result<()> {
        for file in files_in(Path::new(folder))? {
            let language = file.file_stem().unwrap_or_default().to_string_lossy();
            let text = fs::read_to_string(&file)?;
            let lines = Vec::from_iter(text.split_inclusive('\n').filter(|line| !line.is_ascii()));
            for encoding in texts::legacy_encodings(&language) {
                let bytes = texts::whole(&text, encoding);
                let whole =
                    Case { row: "legacy, whole texts", size: 0, bytes, encoding: Some(encoding) };
                if let Some(miss) = self.record(&whole).filter(|_| show_misses) {
                    whole.show_miss(&language, &miss);
                }
                for lines in lines.chunks_exact(11).take(MIXTURES) {
                    let legacy = texts::whole(&lines[..10].concat(), encoding);
                    let word = lines[10].split(' ').find(|word| !word.is_ascii());
                    let rows = [("a line", lines[10]), ("a word", word.unwrap_or_default())];
                    for (row, utf8) in rows.into_iter().filter(|_| !legacy.is_ascii()) {
                        let is_read =
                            DECODE.decode(&[&legacy, utf8.as_bytes(), b"\n"].concat()).is_ok();
                        self.count(&format!("mixed with {row} of UTF-8"), is_read.then_some(false));
                        if is_read && show_misses {
                            eprintln!("mixed with {row}\t{language}\t{encoding}\t{utf8:?}");
                        }
                    }
                }
            }
        }
        Ok(())
    }
}

/// Rounded up, so that 0 means none.
impl fmt::Display for Doubts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "| Decoding | Samples | % wrong text | % refused |\n|---|---|---|---|")?;
        for (row, Outcomes { all, wrong, refused }) in &self.0 {
            let [wrong, refused] =
                [wrong, refused].map(|count| f64::from((1000 * count).div_ceil(*all)) / 10.0);
            writeln!(f, "| {row} | {all} | {wrong} | {refused} |")?;
        }
        Ok(())
    }
}
