//! The one list of the ways in which the command is meant to differ from the release.
//!
//! Only a wrong result may be corrected. Keep each predicate as narrow as the correction, since
//! whatever else it accepts goes unchecked.

use super::case::Case;
use super::corrections_xml as xml;
use super::outcome::{Ending, Outcome};

pub struct Correction {
    pub name: &'static str,
    /// Why the released result was wrong.
    pub reason: &'static str,
    /// Whether this explains how the two outcomes differ. It is never asked about a crash.
    pub explains: fn(case: &Case, released: &Outcome, current: &Outcome) -> bool,
}

pub const CORRECTIONS: &[Correction] = &[
    Correction {
        name: "class in a document",
        reason: "`get x.class` printed the name of a Rust type, which is not in the file",
        explains: class_is_unknown,
    },
    Correction {
        name: "escapes under a guess",
        reason: "a new character was written as a byte of a code page that was only guessed",
        explains: only_escapes_differ,
    },
    Correction {
        name: "mark under utf-16 or utf-32",
        reason: "the label's byte order was used against the mark, which then was no character",
        explains: mark_gives_the_order,
    },
    Correction {
        name: "jq's spellings",
        reason: "a path with a leading dot or with `[]` was refused",
        explains: shorthand_is_read,
    },
    Correction {
        name: "misleading writes",
        reason: "`a[0]` was added beside an array `a`, and `a` was created beside a member `a.b`",
        explains: |case, _, current| {
            case.subcommand() == "set" && current.stderr.contains("nothing is added beside it")
        },
    },
    Correction {
        name: "another guess",
        reason: "repeated words counted again and again, and fewer encodings were known",
        explains: guesses_differ,
    },
    Correction {
        name: "places of errors in XML",
        reason: "an error of the search had no line and column",
        explains: xml::errors_gain_places,
    },
    Correction {
        name: "blanks in XML attributes",
        reason: "tabs and line ends were not normalised to spaces",
        explains: xml::attribute_blanks,
    },
    Correction {
        name: "XML keywords under --raw",
        reason: "`Null` was printed as `null`",
        explains: xml::keyword_as_spelled,
    },
    Correction {
        name: "a match before an error in XML",
        reason: "a first element was held back until the next one or its parent's end",
        explains: xml::match_before_error,
    },
    Correction {
        name: "filters on XML text",
        reason: "an element with members, or a keyword as spelled, did not match its text",
        explains: xml::filter_sees_text,
    },
    Correction {
        name: "index 0 in XML",
        reason: "it named a lone element only near the start of a PojoPath",
        explains: xml::zero_names_lone_element,
    },
    Correction {
        name: "declared encodings",
        reason: "a guess or valid UTF-8 overruled the declaration",
        explains: xml::declaration_decides,
    },
    Correction {
        name: "strict XML",
        reason: "documents that are not well formed were accepted",
        explains: xml::strict_rejects_flaws,
    },
    Correction {
        name: "--max-record on XML",
        reason: "it counted converted JSON and pieces of text, not the document's own bytes",
        explains: xml::limit_counts_source,
    },
    Correction { name: "edits of XML", reason: "they were refused", explains: xml::xml_is_edited },
];

/// The path fails at `class`, after a start of what the release printed.
fn class_is_unknown(case: &Case, released: &Outcome, current: &Outcome) -> bool {
    case.subcommand() == "get"
        && case.path().split('.').any(|segment| segment.trim_matches('"') == "class")
        && matches!(&current.errors()[..], [error] if error.kind == "unknown-property")
        && current.stderr.replace('"', "").contains("at `class`")
        && current.ending == Ending::Status(2)
        && released.stdout.starts_with(&current.stdout)
}

fn shorthand_is_read(case: &Case, released: &Outcome, _: &Outcome) -> bool {
    let is_refusal = |kind: &str| kind == "bad-path" || kind == "illegal-path";
    (case.path().starts_with('.') || case.path().contains("[]"))
        && matches!(&released.errors()[..], [error] if is_refusal(error.kind))
}

/// The encodings that the warnings name as guesses.
fn guesses(outcome: &Outcome) -> Vec<&str> {
    let named = outcome.stderr.lines().filter_map(|line| line.split_once(", which is a guess"));
    named.filter_map(|(before, _)| Some(before.rsplit_once("read as ")?.1)).collect()
}

/// Both have warned of a guess, and not of the same one.
fn guesses_differ(_: &Case, released: &Outcome, current: &Outcome) -> bool {
    guesses(released).into_iter().zip(guesses(current)).any(|(old, new)| old != new)
}

/// Read in the guessed encoding, both documents are the same once escapes are resolved.
fn only_escapes_differ(case: &Case, released: &Outcome, current: &Outcome) -> bool {
    let guess = || encoding_rs::Encoding::for_label(guesses(released).first()?.as_bytes());
    let Some(encoding) = guess() else { return false };
    let [old, new] = [released, current].map(|outcome| {
        resolve_non_ascii_escapes(&encoding.decode_without_bom_handling(outcome.product()).0)
    });
    // A failed edit stops at a byte count, which escapes move.
    let is_cut_short = current.ending == Ending::Status(2) && current.edited.is_none();
    case.subcommand() == "set"
        && !case.args.concat().is_ascii()
        && (current.ending, current.errors()) == (released.ending, released.errors())
        && (old == new || is_cut_short && starts_alike(&old, &new))
}

/// Whether the shorter text starts the longer, apart from a last escape that may be cut.
fn starts_alike(one: &str, other: &str) -> bool {
    let shorter = one.chars().count().min(other.chars().count());
    let whole = shorter.saturating_sub(r"\u0000".len());
    shorter > 0 && one.chars().take(whole).eq(other.chars().take(whole))
}

fn resolve_non_ascii_escapes(text: &str) -> String {
    let mut pieces = text.split(r"\u");
    let mut resolved = String::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        let code = piece.get(..4).and_then(|digits| u32::from_str_radix(digits, 16).ok());
        match code.and_then(char::from_u32).filter(|character| !character.is_ascii()) {
            Some(character) => resolved.extend([character].into_iter().chain(piece[4..].chars())),
            None => resolved.extend([r"\u", piece]),
        }
    }
    resolved
}

/// An input starts with the mark of the order that the release did not take from the label.
fn mark_gives_the_order(case: &Case, _: &Outcome, _: &Outcome) -> bool {
    let mark: &[u8] = match case.option("--encoding") {
        Some("utf-16" | "utf-16le") => b"\xfe\xff",
        Some("utf-16be") => b"\xff\xfe",
        Some("utf-32" | "utf-32le") => b"\0\0\xfe\xff",
        Some("utf-32be") => b"\xff\xfe\0\0",
        _ => return false,
    };
    case.inputs.iter().any(|input| input.unpacked.starts_with(mark))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn class_explains_only_a_failure_at_that_segment() {
        let released = Outcome::of(0, b"\"Value\"\n", "");
        let explains = |path, status, stderr| {
            let current = Outcome::of(status, b"", stderr);
            class_is_unknown(&Case::on_file(&["get", path], b""), &released, &current)
        };
        assert!(explains("a.class", 2, "error[unknown-property]: in: in the path, at `class`: no"));
        assert!(!explains("a.class", 2, "error[unknown-property]: in: in the path, at `a`: no"));
        assert!(!explains("a.class", 1, ""));
    }

    #[test]
    fn escapes_explain_only_the_same_characters_under_a_guess() {
        let guess = "warning: in: not UTF-8, so read as windows-1252, which is a guess; more";
        let explains = |warning, printed: &[u8]| {
            let released = Outcome::of(0, b"[\"\xe9\",\"\x80\"]", warning);
            let case = Case::on_file(&["set", "1", "€"], b"");
            only_escapes_differ(&case, &released, &Outcome::of(0, printed, warning))
        };
        assert!(explains(guess, b"[\"\xe9\",\"\\u20ac\"]"));
        assert!(!explains(guess, b"[\"\xe9\",\"\\u20ad\"]"));
        assert!(!explains("", b"[\"\xe9\",\"\\u20ac\"]"));
    }

    #[test]
    fn a_mark_explains_only_a_label_of_the_other_order() {
        let any = Outcome::of(0, b"", "");
        let explains = |label, input: &[u8]| {
            mark_gives_the_order(&Case::on_file(&["find", ".", label], input), &any, &any)
        };
        assert!(explains("--encoding=utf-16", b"\xfe\xff\0\x31"));
        assert!(!explains("--encoding=utf-16", b"\xff\xfe\x31\0"));
        assert!(!explains("--encoding=utf-16be", b"\xfe\xff\0\x31"));
    }
}
