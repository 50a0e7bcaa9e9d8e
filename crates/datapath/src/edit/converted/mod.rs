//! Edits YAML and TOML, a document at a time.
//!
//! The editor walks the JSON that a document reads as, and records a revision. The format's splicer
//! makes that in the text. The result is parsed again, and is given out only if it has the right value.

mod brackets;
mod splices;
#[cfg(feature = "toml")]
mod toml;
#[cfg(feature = "yaml")]
mod yaml;

use self::splices::Spliced;
use super::editor::Editor;
use super::revision::Revision;
use crate::engine::asks_beyond_ascii;
use crate::error::limits;
use crate::format::TextEnd;
use crate::format::fault::{Fault, Outcome};
use crate::plan::Plan;
use crate::run::{Arrival, Driver, TextSource, wait_for_input};
use crate::tape::TextBuffer;
use crate::{Error, ErrorKind, Format, Position, ReadOptions, Result};

fn refusal(why: impl Into<String>, offset: usize) -> Fault {
    Fault::new(Error::new(ErrorKind::Unsupported, why), offset)
}

/// The last resort, where a document is written in a way that a splicer has not foreseen.
fn unfaithful(offset: usize) -> Fault {
    refusal(
        "the change cannot be written here without changing another value, so it is not made",
        offset,
    )
}

/// The text of one document, for the driver.
struct Unit<'t> {
    text: Option<&'t [u8]>,
    is_last: bool,
    mark_length: usize,
}

impl TextSource for Unit<'_> {
    fn read(&mut self, text: &mut TextBuffer<'_>) -> Result<Arrival> {
        let Some(own) = self.text.take() else { return Ok(Arrival::NotYet) };
        text.push(own).map(|()| if self.is_last { Arrival::Last } else { Arrival::More })
    }

    fn mark_length(&self) -> usize {
        self.mark_length
    }
}

struct Documents<'d> {
    options: &'d ReadOptions,
    #[cfg(feature = "yaml")]
    splitter: crate::format::yaml::Splitter,
}

impl Documents<'_> {
    /// The length of the first document in `text`, once that is known.
    fn next(&mut self, text: &[u8], end: TextEnd) -> Result<Option<usize>> {
        match self.options.format {
            #[cfg(feature = "yaml")]
            Format::Yaml if !text.is_empty() => self.splitter.next(text, end, self.options),
            _ if text.len() > self.options.max_record => {
                Err(limits::too_long(self.options.max_record))
            }
            _ => Ok((end == TextEnd::Last).then_some(text.len())),
        }
    }

    fn splice(&self, text: &str, revisions: &[Option<Revision>]) -> Outcome<Spliced> {
        match (self.options.format, revisions) {
            #[cfg(feature = "yaml")]
            (Format::Yaml, _) => yaml::splice(text, revisions, self.options),
            #[cfg(feature = "toml")]
            (Format::Toml, [Some(revision)]) => toml::splice(text, revision, self.options),
            _ => Err(unfaithful(0)),
        }
    }
}

pub(super) async fn edit(
    editor: &mut Editor<'_>,
    driver: &mut Driver<'_>,
    plan: &Plan,
    options: &ReadOptions,
    source: &mut impl TextSource,
) -> Result<()> {
    let mut documents = Documents {
        options,
        #[cfg(feature = "yaml")]
        splitter: Default::default(),
    };
    let (mut text, mut position) = (TextBuffer::default(), Position::START);
    editor.recording = Some(Default::default());
    loop {
        let (output, fresh) = (&mut editor.json.output, text.len());
        output.offer(output.draft.text.len(), !source.is_flowing())?;
        let (arrival, mark_length) = (source.read(&mut text), source.mark_length());
        position.offset = position.offset.max(mark_length as u64);
        let end =
            match arrival.map_err(|error| error.at_end_of_text(position.after(text.bytes())))? {
                Arrival::Doubted(doubt) if asks_beyond_ascii(plan) => {
                    return Err(Error::of_doubt(doubt).at(position.after(text.bytes())));
                }
                Arrival::Last => TextEnd::Last,
                Arrival::NotYet => {
                    wait_for_input().await;
                    continue;
                }
                _ => TextEnd::Open,
            };
        output.note_input(&text.bytes()[fresh..])?;
        let mut rest = text.bytes();
        while let Some(length) = documents.next(rest, end).map_err(|error| error.at(position))? {
            let old = rest.split_off(..length).unwrap_or_default();
            let is_last = end == TextEnd::Last && rest.is_empty();
            driver.run_to_cut(plan, &mut Unit { text: Some(old), is_last, mark_length }, editor)?;
            editor.failure.take().map_or(Ok(()), Err)?;
            let revisions = std::mem::take(&mut editor.recording.get_or_insert_default().roots);
            let draft = &mut editor.json.output.draft;
            if revisions.iter().all(Option::is_none) {
                draft.text.extend_from_slice(old);
            } else {
                let spliced =
                    documents.splice(encoding_detect::as_utf8(old).unwrap_or_default(), &revisions);
                let place = |it: Fault| it.error.at(position.after(&old[..it.offset.min(length)]));
                spliced.map_err(place)?.write_to(draft);
            }
            if is_last {
                return Ok(());
            }
            position = position.after(old);
        }
        text.discard(text.len() - rest.len());
    }
}
