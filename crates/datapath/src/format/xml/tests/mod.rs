//! Drives the reader as the engine does.

mod bounds;
mod chunking;
mod independent;
mod nodes;
mod reading;

use super::Reader;
use crate::model::node::Node;
use crate::tape::Tape;
use crate::tape::index::TokenIndex;
use crate::tape::xml::{self, XmlNode, tag};
use crate::{Dialect, Format, ReadOptions, Result};

const DEFAULT: ReadOptions = ReadOptions::new();
const STRICT: ReadOptions = DEFAULT.dialect(Dialect::Strict).format(Format::Xml);

fn append(tape: &mut Tape<'_>, text: &str) {
    tape.text.room(text.len()).unwrap().copy_from_slice(text.as_bytes());
    tape.text.reveal(text.len());
}

fn tape_of(text: &str, options: ReadOptions) -> Result<Tape<'static>> {
    let mut tape = Tape::default();
    append(&mut tape, text);
    Reader::new(&options).feed(&mut tape, true).map(|()| tape)
}

fn root<'a>(tape: &'a Tape<'_>) -> XmlNode<'a> {
    XmlNode::at(tape, TokenIndex::FIRST)
}

fn json_of(node: XmlNode<'_>) -> String {
    let mut json = Vec::new();
    node.write_compact(&mut json);
    String::from_utf8(json).unwrap()
}

/// The document as JSON, or the error.
fn read(text: &str, options: ReadOptions) -> String {
    match tape_of(text, options) {
        Ok(tape) => json_of(root(&tape)),
        Err(error) => format!("{}: {error}", error.kind()),
    }
}

/// All that a driver can see of a reading.
#[derive(Debug, Default, PartialEq, Eq)]
struct Transcript {
    rows: Vec<String>,
    warnings: Vec<String>,
    error: Option<String>,
}

/// Feeds pieces of about `size` bytes, and keeps no more than `kept` rows between them.
fn transcript(mut text: &str, options: ReadOptions, size: usize, kept: usize) -> Transcript {
    let (mut tape, mut reader) = (Tape::default(), Reader::new(&options));
    let (mut seen, mut next, mut depth) = (Transcript::default(), TokenIndex::FIRST, 0);
    loop {
        let piece;
        (piece, text) = text.split_at(text.ceil_char_boundary(size.min(text.len())));
        append(&mut tape, piece);
        let outcome = reader.feed(&mut tape, piece.is_empty());
        for row in next..tape.index.len() {
            assert!(tape.offset_of(row) <= tape.offset_of(row + 1));
            depth += usize::from(tape.index.tags[row] == b'{');
            depth -= usize::from(tape.index.tags[row] == b'}');
            seen.rows.push(describe(&tape, row));
        }
        assert_eq!(tape.nesting.open, depth);
        let is_open = |&row: &usize| tape.index.after(row).is_none();
        let with_rows = (TokenIndex::FIRST..tape.index.len()).filter(is_open).count();
        assert_eq!(tape.nesting.dropped, depth - with_rows);
        seen.warnings
            .extend(reader.take_warnings().iter().map(|it| format!("{}: {it}", it.kind())));
        seen.error = outcome.err().map(|error| format!("{}: {error}", error.kind()));
        if piece.is_empty() || seen.error.is_some() {
            return seen;
        }
        let row = tape.index.len().saturating_sub(kept).max(TokenIndex::FIRST);
        reader.follow_discard(&tape, row);
        tape.discard(row);
        next = tape.index.len();
    }
}

fn describe(tape: &Tape<'_>, row: usize) -> String {
    let (tag, position) = (tape.index.tags[row], tape.position_at(tape.offset_of(row)));
    let place = format!("{position} ({})", position.offset());
    let text = match tag {
        b'{' | b'}' => return format!("{place} {}", char::from(tag)),
        _ if tag & tag::SCALAR != 0 => json_of(XmlNode::at(tape, row).with_runs_apart()),
        _ => String::from_utf8(xml::name(tape, row).to_vec()).unwrap(),
    };
    format!("{place} {tag:#x} {} {text}", tape.index.spans[row])
}

fn warnings(text: &str) -> Vec<String> {
    transcript(text, DEFAULT, usize::MAX, usize::MAX).warnings
}

fn seeded() -> fastrand::Rng {
    let seed = std::env::var("PROPTEST_RNG_SEED").ok().and_then(|seed| seed.parse().ok());
    fastrand::Rng::with_seed(seed.unwrap_or(1))
}

const DOCTYPE: &str = "<!DOCTYPE r [<!-- ] ' --><?p ]>?><!ELEMENT r (a|(b,c)*)+>\r\n\
    <!ENTITY w 'one two'><!ENTITY n \"1\"><!ENTITY s ' '><!ENTITY o ''><!ENTITY ww '&w; &amp; &n;'>\
    <!ENTITY m ' x <b k=\"&w;\">&n;</b> <c/><a><c>y</c></a> '>]>";

/// A well-formed document with all kinds of markup.
fn draw_document(rng: &mut fastrand::Rng) -> String {
    let has_doctype = rng.bool();
    let mut text =
        String::from(pick(rng, &["", "\n", "<?xml version='1.0' encoding=\"UTF-8\"?>\r\n"]));
    text.push_str(if has_doctype { DOCTYPE } else { "<!-- head -->" });
    draw_element(rng, has_doctype, 4, &mut text);
    text + pick(rng, &["", "\n", " <?end?> "])
}

fn pick<'t>(rng: &mut fastrand::Rng, choices: &[&'t str]) -> &'t str {
    choices[rng.usize(..choices.len())]
}

fn draw_element(rng: &mut fastrand::Rng, has_doctype: bool, depth: usize, text: &mut String) {
    const WORDS: &[&str] = &[
        "1",
        "-2.50",
        "007",
        "True",
        "null",
        "x",
        "é女😀",
        "\u{FFFD}",
        " ",
        "\n",
        "\r\n",
        "\t",
        "&lt;",
        "&amp;",
        "&#49;",
        "&#x74;rue",
        "a > b",
        "]] ",
        "\\",
        "some longer words, past one vector",
    ];
    const MARKUP: &[&str] =
        &["<!-- <a> - -->", "<?p a>b?>", "<![CDATA[1]]>", "<![CDATA[<&]\r\n]]]>", "\"'"];
    let word = |rng: &mut fastrand::Rng| match has_doctype && rng.usize(..5) == 0 {
        true => pick(rng, &["&w;", "&n;", "&s;", "&o;", "&ww;"]),
        false => pick(rng, WORDS),
    };
    let name = pick(rng, &["a", "a", "b", "content", "größe", "a-rather.long_name-of-an-element"]);
    text.extend(["<", name]);
    for attribute in ["a", "k", "名", "id"] {
        if rng.usize(..5) == 0 {
            let quote = pick(rng, &["\"", "'"]);
            let equals = pick(rng, &["=", "=", "=", " = "]);
            text.extend([pick(rng, &[" ", " ", "\r\n  "]), attribute, equals, quote]);
            (0..rng.usize(..3)).for_each(|_| text.push_str(word(rng)));
            text.push_str(quote);
        }
    }
    if rng.usize(..10) == 0 {
        text.push_str(pick(rng, &[" xml:space='preserve'", " xml:space=\"default\""]));
    }
    text.push_str(pick(rng, &["", "", "", " "]));
    if rng.usize(..6) == 0 {
        return text.push_str("/>");
    }
    text.push('>');
    for _ in 0..rng.usize(..=depth + 2) {
        match rng.usize(..12) {
            0..5 if depth > 0 => draw_element(rng, has_doctype, depth - 1, text),
            5 => text.push_str(pick(rng, MARKUP)),
            6 if has_doctype && rng.bool() => text.push_str("&m;"),
            _ => text.push_str(word(rng)),
        }
    }
    text.extend(["</", name, pick(rng, &[">", ">", ">", " >"])]);
}

/// A document with one or two slips in it.
fn draw_damaged(rng: &mut fastrand::Rng) -> String {
    const SLIPS: &[&str] = &[
        "",
        "",
        "<",
        ">",
        "&",
        ";",
        "\"",
        "'",
        "/",
        "=",
        " ",
        "]]>",
        "--",
        "\u{1}",
        "\u{C}",
        "\u{FFFF}",
        "&x;",
        "&ouml;",
        "&#0;",
        "<a>",
        "</a>",
        "<!",
        "<?",
        "%",
        "×",
        " a='1'",
        "<!doctype x>",
        "]",
    ];
    let mut text = draw_document(rng);
    for _ in 0..rng.usize(1..3) {
        let start = text.floor_char_boundary(rng.usize(..=text.len()));
        let cut = [0, 0, 1, 1, 3, text.len()][rng.usize(..6)];
        text.replace_range(start..text.floor_char_boundary(start + cut), pick(rng, SLIPS));
    }
    text
}
