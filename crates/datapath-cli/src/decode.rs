//! `datapath decode`.

use std::io::{self, Read, Seek, SeekFrom};
use std::path::PathBuf;

use datapath::{ReadOptions, Verdict};
use encoding_detect::ShortLine;

use crate::input::Input;
use crate::options::{EncodingArgs, LossyArgs};
use crate::progress;
use crate::report::Report;

/// How much of a file is looked at before any of it is printed.
const PREVIEW: u64 = 256 << 10;

/// Print a text in any encoding as UTF-8, without a byte order mark
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  datapath decode export.csv > utf8.csv\n  tail -f app.log | datapath decode --encoding shift_jis"
)]
pub struct Decode {
    /// The text [default: standard input]
    file: Option<PathBuf>,
    #[command(flatten)]
    encoding: EncodingArgs,
    #[command(flatten)]
    lossy: LossyArgs,
}

impl Decode {
    pub fn run(self, report: &mut Report) {
        let input = Input::new(self.file);
        // A file that cannot be previewed cannot be read either, which is reported below.
        let previewed = preview(&input, self.encoding.text_options()).unwrap_or(None);
        let options = ReadOptions::new()
            .encoding(self.encoding.encoding)
            .assume_encoding(previewed)
            .guess_encoding(true)
            .lossy(self.lossy.lossy);
        let copied = progress::during(std::slice::from_ref(&input), true, || {
            input.document(options)?.copy_text(crate::output::text())
        });
        report.offers_lossy = true;
        report.outcome(&input, copied);
    }
}

/// The verdict of `detect` on the start of a regular file, if it is text that a reader would take
/// for something else. A reader commits at the first line that looks like UTF-8, so that a pipe
/// flows, but a file can be read twice.
fn preview(input: &Input, options: encoding_detect::Options) -> io::Result<Option<Verdict>> {
    if input.size().is_none() {
        return Ok(None);
    }
    let (mut file, mut start) = (input.open()?, Vec::new());
    let position = file.stream_position()?;
    let read = (&mut file).take(PREVIEW).read_to_end(&mut start);
    file.seek(SeekFrom::Start(position))?;
    let is_whole = (read? as u64) < PREVIEW;

    let mut detector = options.detector();
    detector.process(&start);
    let detected = if is_whole { Some(detector.finish()) } else { detector.verdict() };
    let mut decoder = options.strict(false).short_line(ShortLine::FlowsUnlessWide).slice_decoder();
    let is_readable = decoder.decode(&start, is_whole, &mut Vec::new()).is_ok();
    let streamed = decoder.verdict().filter(|_| is_readable);
    let differs = |verdict: &Verdict| streamed.is_some_and(|s| s.encoding() != verdict.encoding());
    Ok(detected.filter(|verdict| !verdict.is_binary() && differs(verdict)))
}
