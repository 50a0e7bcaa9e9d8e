//! `datapath decode`.

use std::io;
use std::path::PathBuf;

use datapath::ReadOptions;

use crate::input::Input;
use crate::options::{EncodingArgs, LossyArgs};
use crate::progress;
use crate::report::Report;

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
        let options = ReadOptions::new()
            .encoding(self.encoding.encoding)
            .guess_encoding(true)
            .lossy(self.lossy.lossy);
        let copied = progress::during(std::slice::from_ref(&input), true, || {
            input.document(options)?.copy_text(io::stdout())
        });
        report.offers_lossy = true;
        report.encoding(&input, input.monitor.verdict());
        if let Err(error) = copied {
            report.error(Some(&input), &error);
        }
    }
}
