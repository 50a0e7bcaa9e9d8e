//! The readers, which validate text and fill the tape. They do no I/O and know no query.
//!
//! A reader is fed whenever text has been appended to the tape, and is told when that was the
//! last. It may be stopped at any byte. After a fault, the rows before it stay on the tape.

#[cfg(any(feature = "csv", feature = "toml", feature = "yaml"))]
pub(crate) mod converted;
#[cfg(feature = "csv")]
mod csv;
pub(crate) mod fault;
pub(crate) mod json;
#[cfg(any(feature = "csv", feature = "xml"))]
mod lanes;
#[cfg(feature = "toml")]
pub(crate) mod toml;
#[cfg(feature = "xml")]
pub(crate) mod xml;
#[cfg(feature = "yaml")]
pub(crate) mod yaml;

use crate::error::{SkippedLines, Warning};
use crate::tape::Tape;
use crate::{Format, ReadOptions, Result};

/// What follows the text that a reader is fed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum TextEnd {
    /// More of it.
    Open,
    /// More of it, from the start of what seems to be a [record](Records).
    Cut,
    /// An error.
    Broken,
    Last,
}

/// What a text may be cut between.
#[derive(Clone, Copy)]
pub(crate) enum Records {
    Values,
    #[cfg_attr(not(feature = "csv"), expect(dead_code))]
    Rows {
        separator: u8,
    },
    #[cfg_attr(not(feature = "yaml"), expect(dead_code))]
    Documents,
    /// The children of one element.
    #[cfg_attr(not(feature = "xml"), expect(dead_code))]
    Elements,
}

/// Makes JSON of the [source](crate::tape::source) of a tape, a whole root at a time, and indexes it.
pub(crate) trait Converter: Send + Sync {
    /// Tells whether there is more to make of the text that it has.
    fn feed(&mut self, tape: &mut Tape<'_>, end: TextEnd) -> Result<bool>;
    fn fork(&self) -> Box<dyn Converter>;
    fn expect_one_value(&mut self);
    fn records(&self) -> Option<Records>;
    fn take_skipped(&mut self, offset: u64, all: &mut Option<SkippedLines>);
}

/// The reader of whichever format the text turns out to have.
pub(crate) struct Reader {
    /// It also takes the blanks before the format is known.
    json: json::Reader,
    /// Each of these takes the place of the others.
    lines: Option<Box<json::LineReader>>,
    converter: Option<Box<dyn Converter>>,
    #[cfg(feature = "xml")]
    xml: Option<Box<xml::Reader>>,
    /// Kept until the format is known.
    undecided: Option<ReadOptions>,
    /// Whether the text is blank so far, and may end so.
    may_end_empty: bool,
}

impl Reader {
    #[inline]
    pub(crate) fn new(options: &ReadOptions) -> Self {
        Self {
            json: json::Reader::new(options),
            converter: match options.format {
                #[cfg(feature = "csv")]
                Format::Csv | Format::Tsv => {
                    Some(converted::reader(csv::Reader::default(), options))
                }
                #[cfg(feature = "toml")]
                Format::Toml => Some(converted::reader(toml::Reader { is_done: false }, options)),
                #[cfg(feature = "yaml")]
                Format::Yaml => Some(converted::reader(yaml::Reader::new(), options)),
                _ => None,
            },
            lines: options.is_line_by_line().then(|| Box::new(json::LineReader::new(options))),
            #[cfg(feature = "xml")]
            xml: None,
            undecided: Some(*options),
            may_end_empty: options.allow_empty,
        }
    }

    /// A reader for later text that starts where this one [is](Self::is_between_records).
    pub(crate) fn fork(&self) -> Self {
        Self {
            json: self.json.clone(),
            lines: self.lines.clone(),
            converter: self.converter.as_ref().map(|converter| converter.fork()),
            #[cfg(feature = "xml")]
            xml: self.xml.as_ref().map(|xml| Box::new(xml.fork())),
            undecided: None,
            may_end_empty: false,
        }
    }

    /// Makes a reader that has not been fed accept exactly one value.
    #[inline]
    pub(crate) fn expect_one_value(&mut self) {
        self.may_end_empty = false;
        self.converter.iter_mut().for_each(|converter| converter.expect_one_value());
        match &mut self.lines {
            Some(lines) => lines.expect_one_value(),
            None => self.json.expect_one_value(),
        }
    }

    /// Whether the text so far ends between two children at `depth` or, at the top, two roots.
    pub(crate) fn is_between_records(&self, depth: usize) -> bool {
        #[cfg(feature = "xml")]
        if let Some(xml) = &self.xml {
            return xml.is_between_records(depth);
        }
        match &self.lines {
            // It has no state but the text that it has not converted.
            _ if self.converter.is_some() => true,
            Some(lines) => lines.is_between_records(),
            None => self.json.is_between_records(depth),
        }
    }

    /// The name of the element that is open at `depth`.
    #[cfg_attr(not(feature = "xml"), expect(unused_variables))]
    pub(crate) fn open_record(&self, depth: usize) -> Option<&[u8]> {
        #[cfg(feature = "xml")]
        if let Some(xml) = &self.xml {
            return xml.open_record(depth);
        }
        None
    }

    /// Goes past `length` bytes that a fork has read.
    #[cfg_attr(not(feature = "xml"), expect(unused_variables))]
    pub(crate) fn skip(&mut self, length: usize) {
        #[cfg(feature = "xml")]
        self.xml.iter_mut().for_each(|xml| xml.skip(length));
    }

    pub(crate) fn records(&self) -> Option<Records> {
        #[cfg(feature = "xml")]
        if self.xml.is_some() {
            return Some(Records::Elements);
        }
        self.converter.as_ref().map_or(Some(Records::Values), |converter| converter.records())
    }

    /// Indexes the text after the frontier. True if it must be fed again before more is added.
    #[inline]
    pub(crate) fn feed(&mut self, tape: &mut Tape<'_>, end: TextEnd) -> Result<bool> {
        match &mut self.converter {
            Some(converter) => converter.feed(tape, end),
            None => self.index(tape, end == TextEnd::Last).map(|()| false),
        }
    }

    #[inline]
    fn index(&mut self, tape: &mut Tape<'_>, is_last: bool) -> Result<()> {
        if let Some(lines) = &mut self.lines {
            return lines.feed(tape, is_last);
        }
        self.may_end_empty =
            self.may_end_empty && is_xml(Format::Auto, &tape.text()[tape.frontier..]).is_none();
        if self.may_end_empty && is_last {
            return Ok(());
        }
        if let Some(options) = &self.undecided
            && let Some(is_xml) = is_xml(options.expected_format(), &tape.text()[tape.frontier..])
        {
            #[cfg(feature = "xml")]
            if is_xml {
                self.xml = Some(Box::new(xml::Reader::new(options)));
            }
            #[cfg(not(feature = "xml"))]
            if is_xml {
                return Err(fault::malformed("the input is XML; enable the `xml` feature"));
            }
            self.undecided = None;
        }
        #[cfg(feature = "xml")]
        if let Some(xml) = &mut self.xml {
            return xml.feed(tape, is_last);
        }
        self.json.feed(tape, is_last)
    }

    /// Call just before the tape drops the rows before `row`.
    #[inline]
    pub(crate) fn follow_discard(&mut self, tape: &Tape<'_>, row: usize) {
        #[cfg(feature = "xml")]
        if let Some(xml) = &mut self.xml {
            return xml.follow_discard(tape, row);
        }
        self.json.follow_discard(tape, row);
    }

    #[inline]
    pub(crate) fn take_warnings(&mut self) -> Vec<Warning> {
        #[cfg(feature = "xml")]
        if let Some(xml) = &mut self.xml {
            return xml.take_warnings();
        }
        Vec::new()
    }

    #[inline]
    pub(crate) fn skips_lines(&self) -> bool {
        self.lines.is_some() || self.converter.is_some()
    }

    /// Adds the bad lines before the document's byte `offset` to `all`, and forgets them.
    pub(crate) fn take_skipped(&mut self, offset: u64, all: &mut Option<SkippedLines>) {
        self.lines.iter_mut().for_each(|lines| lines.take_skipped(offset, all));
        self.converter.iter_mut().for_each(|converter| converter.take_skipped(offset, all));
    }
}

/// Undecided while `text` is blank.
#[inline]
pub(crate) fn is_xml(format: Format, text: &[u8]) -> Option<bool> {
    // The JSON reader gets the blanks that come first, so it must take them as blanks.
    let is_blank = |byte: &&u8| matches!(byte, b' ' | b'\t' | b'\n' | b'\r');
    match format {
        Format::Auto => text.iter().find(|byte| !is_blank(byte)).map(|&first| first == b'<'),
        format => Some(format == Format::Xml),
    }
}
