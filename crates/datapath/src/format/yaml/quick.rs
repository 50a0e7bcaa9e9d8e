//! Reads the YAML that programs write, several times as fast as the parser: blocks whose scalars
//! fit on a line. Any other document, and any fault, is left to the parser.

use granit_parser::ScalarKind;

use super::tree::{Id, Node, Shape, Tree};
use crate::ReadOptions;
use crate::error::limits;

/// The parser looks no further than 1,024 characters for a key's colon.
const LONGEST_KEY: usize = 1000;

/// The tree that the parser would make, but for the places of blocks: none has an end, and a
/// sequence always starts at its dash.
pub(super) fn parse<'t>(text: &'t str, options: &ReadOptions) -> Option<Tree<'t>> {
    let is_rare = |byte: u8| (byte < b' ' && byte != b'\n') | (byte > b'~');
    let has_rare = text.bytes().fold(false, |found, byte| found | is_rare(byte));
    let mut blocks =
        Blocks { tree: Tree::for_text(text), open: Vec::new(), awaits_value: true, options };
    let mut start = 0;
    for end in memchr::memchr_iter(b'\n', text.as_bytes()).chain([text.len()]) {
        let line = &text[start..end];
        let line = line.strip_suffix('\r').unwrap_or(line);
        if has_rare && line.contains(has_a_meaning) {
            return None;
        }
        if start > 0 || line != "---" {
            blocks.line(line, start)?;
        }
        start = end + 1;
    }
    while !blocks.open.is_empty() {
        blocks.close()?;
    }
    (!blocks.awaits_value).then_some(blocks.tree)
}

fn has_a_meaning(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}' | '\u{2029}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}')
}

const MAPPING: Shape = Shape::Mapping { is_flow: false };
const SEQUENCE: Shape = Shape::Sequence { is_flow: false };

struct Blocks<'t, 'o> {
    tree: Tree<'t>,
    /// Each with its column.
    open: Vec<(Id, Shape, usize)>,
    awaits_value: bool,
    options: &'o ReadOptions,
}

impl<'t> Blocks<'t, '_> {
    fn line(&mut self, line: &'t str, start: usize) -> Option<()> {
        let bytes = line.as_bytes();
        let past_blanks = |at: usize| at + bytes[at..].iter().take_while(|&&it| it == b' ').count();
        let (mut at, mut follows_dash, mut follows_key) = (past_blanks(0), false, false);
        loop {
            let (shape, text, length) = match bytes[at..] {
                [] | [b'#', ..] => return Some(()),
                [b'-'] | [b'-', b' ', ..] if !follows_key => {
                    self.enter(SEQUENCE, at, start)?;
                    (at, follows_dash) = (past_blanks(at + 1), true);
                    continue;
                }
                _ => leaf(&line[at..])?,
            };
            let (end, next) = (at + length, past_blanks(at + length));
            let is_key = matches!(bytes[end..], [b':'] | [b':', b' ', ..]);
            if is_key {
                let is_name = matches!(shape, Shape::Scalar(_)) && text != "<<";
                (is_name && !follows_key && length < LONGEST_KEY).then_some(())?;
                self.enter(MAPPING, at, start)?;
            } else {
                let ends_line = next == line.len() || (next > end && bytes[next] == b'#');
                (ends_line && (follows_key || follows_dash)).then_some(())?;
                self.awaits_value = false;
            }
            self.add(shape, text, start + at..start + end)?;
            if !is_key {
                return Some(());
            }
            (at, follows_key) = (past_blanks(end + 1), true);
        }
    }

    /// Opens, or goes back to, the block that has a key or a dash at this column.
    #[inline]
    fn enter(&mut self, shape: Shape, column: usize, line: usize) -> Option<()> {
        // A sequence may stand at the column of its key.
        let rank = |shape, column| 2 * column + usize::from(shape == SEQUENCE);
        let innermost = |blocks: &Self| blocks.open.last().map(|&(_, shape, at)| rank(shape, at));
        let own = Some(rank(shape, column));
        if std::mem::replace(&mut self.awaits_value, true) {
            (innermost(self) < own && self.open.len() < self.options.max_depth).then_some(())?;
            self.open.push((self.tree.nodes.len(), shape, column));
            return self.add(shape, "", line + column..line + column);
        }
        while innermost(self) > own {
            self.close()?;
        }
        (innermost(self) == own).then_some(())
    }

    #[inline]
    fn add(&mut self, shape: Shape, text: &'t str, place: std::ops::Range<usize>) -> Option<()> {
        let nodes = &mut self.tree.nodes;
        limits::reserve(nodes, 1).ok()?;
        nodes.push(Node::new(shape, text.into(), place, nodes.len() + 1));
        Some(())
    }

    fn close(&mut self) -> Option<()> {
        let (id, shape, _) = self.open.pop()?;
        self.tree.nodes[id].after = self.tree.nodes.len() as u32;
        match shape == MAPPING && self.options.is_strict() {
            true => self.tree.check_keys(id, self.options).ok(),
            false => Some(()),
        }
    }
}

/// The scalar or the empty container that starts the rest of a line, its content and its length.
#[inline]
fn leaf(rest: &str) -> Option<(Shape, &str, usize)> {
    let bytes = rest.as_bytes();
    match *bytes {
        [b'[', b']', ..] => Some((Shape::Sequence { is_flow: true }, "", 2)),
        [b'{', b'}', ..] => Some((Shape::Mapping { is_flow: true }, "", 2)),
        [quote @ (b'"' | b'\''), ..] => {
            let end = 1 + memchr::memchr2(quote, b'\\', &bytes[1..])?;
            let kind =
                if quote == b'"' { ScalarKind::DoubleQuoted } else { ScalarKind::SingleQuoted };
            (bytes[end] == quote).then(|| (Shape::Scalar(kind), &rest[1..end], end + 1))
        }
        [b'.', b'.', b'.', ..] => None,
        [
            b'-' | b'0'..=b'9' | b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'.' | b'/' | b'$' | 0x80..,
            ..,
        ] if !matches!(bytes, [b'-'] | [b'-', b' ', ..] | [b'-', b'-', b'-', ..]) => {
            let ends = |&at: &usize| match bytes[at] {
                b':' => matches!(bytes.get(at + 1), None | Some(b' ')),
                _ => bytes[at - 1] == b' ',
            };
            let end = memchr::memchr2_iter(b':', b'#', bytes).find(ends).unwrap_or(bytes.len());
            let text = rest[..end].trim_end_matches(' ');
            Some((Shape::Scalar(ScalarKind::Plain), text, text.len()))
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::super::Allowance;
    use super::*;

    fn outline(tree: &Tree<'_>) -> Vec<(Shape, String, usize, Id)> {
        let start = |it: &Node<'_>| if it.shape == SEQUENCE { 0 } else { it.span().start };
        tree.nodes.iter().map(|it| (it.shape, it.text.to_string(), start(it), it.after())).collect()
    }

    /// Whether the text was read here.
    fn agrees_with_the_parser(text: &str) -> bool {
        [crate::Dialect::Relaxed, crate::Dialect::Strict].into_iter().all(|dialect| {
            let options = ReadOptions::new().dialect(dialect);
            parse(text, &options).is_some_and(|tree| {
                let parsed = Tree::parse(text, &options, &mut Allowance::new());
                assert_eq!(Some(outline(&tree)), parsed.ok().as_ref().map(outline), "{text:?}");
                true
            })
        })
    }

    #[test]
    fn reads_what_programs_write() {
        let text = "---\n# é\na: 1 # one\n\"b c\":\n- x: 'y'\n  z: []\n- - -1\n  -   a:b#c\nd:\n\n   e:\n     - {}\n";
        assert!(agrees_with_the_parser(text));
        assert!(agrees_with_the_parser(&text.replace('\n', "\r\n")));
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 10_000, failure_persistence: None, ..ProptestConfig::default() })]
        #[test]
        fn reads_nothing_otherwise_than_the_parser(
            text in r#"(---\n)?( {0,2}(- ){0,2}([ab]: |"a": |c:|-)?(1|x y|'q'|\[\]|[a é.:#'"\\&<,\]-]{0,4})?( #c)?\r?\n){1,4}"#
        ) {
            agrees_with_the_parser(&text);
        }
    }
}
