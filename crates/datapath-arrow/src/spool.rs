//! The collector that keeps the matches until the last has had its say on the columns.

use std::io::{self, Seek, Write};

use datapath::{
    Collector, Document, Encoding, Error, ErrorKind, Format, JsonPath, Match, ReadOptions, Result,
    Search, Viewer,
};
use tempfile::SpooledTempFile;

use crate::failure::fatal;

const IN_MEMORY: usize = 4 << 20;
const WRITE_BYTES: usize = 64 << 10;

/// What is learnt from the matches on their way into a spool.
pub(crate) trait Survey: Viewer + Sized + Send {
    /// An empty survey for later matches.
    fn part(&self) -> Self;

    /// Adds what has been learnt from the next matches.
    fn absorb(&mut self, later: Self) -> Result<()>;

    /// About how much memory it takes.
    fn size(&self) -> usize;
}

pub(crate) struct Spool<S> {
    survey: S,
    /// A line of JSON for each match that is not in the file yet.
    lines: Vec<u8>,
    /// None for a part.
    file: Option<SpooledTempFile>,
}

/// The rows of a spool, as a search of a document.
pub(crate) struct Spooled {
    pub(crate) search: Search,
    pub(crate) document: Document<'static, SpooledTempFile>,
}

impl<S: Survey> Spool<S> {
    pub(crate) fn new(survey: S) -> Self {
        Self { survey, lines: Vec::new(), file: Some(tempfile::spooled_tempfile(IN_MEMORY)) }
    }

    fn write_if_full(&mut self) -> Result<()> {
        match &mut self.file {
            Some(file) if self.lines.len() >= WRITE_BYTES => {
                file.write_all(self.lines.drain(..).as_slice()).map_err(|it| fatal(no_room(&it)))
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn finish(self) -> Result<(S, Spooled)> {
        let mut file = self.file.unwrap_or_else(|| tempfile::spooled_tempfile(IN_MEMORY));
        file.write_all(&self.lines).and_then(|()| file.rewind()).map_err(|it| no_room(&it))?;
        // The documents' own limits have been met already.
        let options = (ReadOptions::new().format(Format::JsonLines).encoding(Encoding::UTF_8))
            .max_depth(usize::MAX)
            .max_record(ReadOptions::LARGEST_MAX_RECORD)
            .allow_empty(true);
        let document = Document::from_reader(file).with_options(options);
        Ok((self.survey, Spooled { search: "$".parse::<JsonPath>()?.into(), document }))
    }
}

fn no_room(error: &io::Error) -> Error {
    let (folder, variable) = (std::env::temp_dir(), if cfg!(windows) { "TMP" } else { "TMPDIR" });
    let message = format!(
        "the rows cannot wait in `{}`, which {variable} chooses: {error}",
        folder.display()
    );
    Error::with_kind(ErrorKind::Io, &message)
}

impl<S: Survey> Collector for Spool<S> {
    fn part(&mut self) -> Self {
        Self { survey: self.survey.part(), lines: Vec::new(), file: None }
    }

    #[inline]
    fn take(&mut self, found: &Match<'_>) -> Result<()> {
        found.view(&mut self.survey)?;
        found.write_json(&mut self.lines);
        self.lines.push(b'\n');
        self.write_if_full()
    }

    fn commit(&mut self, part: Self) -> Result<()> {
        self.survey.absorb(part.survey)?;
        self.lines.extend_from_slice(&part.lines);
        self.write_if_full()
    }

    fn size(&self) -> usize {
        self.lines.len() + self.survey.size()
    }
}
