//! What can be done with a whole [`Document`], without a query.

use std::io::{Read, Write};
use std::str::FromStr;
use std::sync::LazyLock;

use crate::encode::write_out;
use crate::engine::MatcherFor;
use crate::plan::Plan;
use crate::run::{Arrival, TextSource};
use crate::sink::ValueSink;
use crate::tape::TextBuffer;
use crate::{Document, Error, Format, Position, ReadOptions, Result, Value};

static NOTHING: LazyLock<Plan> = LazyLock::new(Plan::nothing);

impl<R: Read> Document<'_, R> {
    /// Reads the whole document, in constant memory, only to check it.
    ///
    /// # Errors
    ///
    /// Those of reading.
    pub fn validate(self) -> Result<()> {
        let (mut driver, mut source) = self.start();
        let mut matcher = MatcherFor::new(ValueSink::new(), driver.max_record(), false, None);
        driver.search(&NOTHING, &mut source, matcher.erased()).map(drop)
    }

    /// Writes the document to `out` unparsed: unpacked, as UTF-8, and without a mark. Any text
    /// will do, and XML is detected like any other. `out` is flushed before each wait for input.
    ///
    /// # Errors
    ///
    /// `bad-encoding` with the line and column, after the text before them; `binary-input`; `io`.
    pub fn copy_text(self, mut out: impl Write) -> Result<()> {
        let options = self.options.skip_bad_lines(false).skip_prefix(false);
        let options = crate::ReadOptions { is_unparsed: true, ..options };
        let mut source = self.with_options(options).decode();
        let (mut text, mut position) = (TextBuffer::default(), Position::START);
        loop {
            let arrival = source.read(&mut text);
            if position.offset == 0 {
                position.offset = source.mark_length() as u64;
            }
            let arrival = arrival.map_err(|error| error.at_end_of_text(position))?;
            write_out(&mut out, text.bytes())?;
            position = position.after(text.bytes());
            match arrival {
                Arrival::Last => return Ok(()),
                Arrival::Doubted(doubt) => return Err(Error::of_doubt(doubt).at(position)),
                Arrival::More | Arrival::NotYet => {}
            }
            text.truncate(0);
        }
    }
}

/// Parses one JSON value in the [default dialect](crate::Dialect::Relaxed).
impl FromStr for Value {
    type Err = Error;

    fn from_str(json: &str) -> Result<Self> {
        Document::from_text(json).with_options(ReadOptions::new().format(Format::Json)).into_value()
    }
}
