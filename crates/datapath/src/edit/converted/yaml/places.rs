//! Where each node of a YAML document starts and ends, with what the parser's spans leave out.

use granit_parser::ScalarKind;

use crate::Value;
use crate::edit::converted::splices::Splices;
use crate::format::fault::{Fault, Outcome};
use crate::format::yaml::tree::{Id, Node, Shape, Tree};

#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    /// Where its member or entry starts: at the key, the `?` or the `-`.
    pub(super) lead: usize,
    /// After the `:`, `-` or `---` before it, and after its anchor and its tag.
    pub(super) head: usize,
    pub(super) start: usize,
    pub(super) end: usize,
    /// Whether it is the value of a key that has no `:`.
    pub(super) lacks_colon: bool,
}

pub(super) fn find(tree: &Tree<'_>, text: &Splices) -> Outcome<Vec<Place>> {
    let mut finder = Finder { tree, text, places: vec![Place::default(); tree.nodes.len()] };
    let mut end = 0;
    for root in tree.roots() {
        end = finder.node(root, finder.document_start(end), 0)?;
    }
    Ok(finder.places)
}

pub(super) fn is_block_scalar(node: &Node<'_>) -> bool {
    matches!(node.shape, Shape::Scalar(ScalarKind::Literal | ScalarKind::Folded))
}

/// Where the header of the block scalar at `start` ends.
pub(super) fn header_end(text: &Splices, start: usize) -> usize {
    start + text.from(start).iter().take_while(|byte| b"|>+-123456789".contains(byte)).count()
}

struct Finder<'f> {
    tree: &'f Tree<'f>,
    text: &'f Splices,
    places: Vec<Place>,
}

impl Finder<'_> {
    /// Whether `indicator` stands at `at` as a word.
    fn has(&self, at: usize, indicator: &str) -> bool {
        let rest = self.text.from(at).strip_prefix(indicator.as_bytes());
        rest.is_some_and(|rest| rest.first().is_none_or(u8::is_ascii_whitespace))
    }

    /// After the next `---`, or at the content if that comes first.
    fn document_start(&self, mut at: usize) -> usize {
        const MARK: &[u8] = "\u{feff}".as_bytes();
        loop {
            at = self.text.skip(at);
            at = match self.text.from(at) {
                rest if rest.starts_with(MARK) => at + MARK.len(),
                [b'%', ..] => self.text.next_line(at),
                _ if self.has(at, "...") => at + 3,
                _ if self.has(at, "---") => return at + 3,
                _ => return at,
            };
        }
    }

    /// Finds the node, which comes after the offset `from`, and tells where it ends.
    fn node(&mut self, id: Id, from: usize, depth: usize) -> Outcome<usize> {
        let node = &self.tree.nodes[id];
        if depth > Value::MAX_DEPTH {
            return Err(Fault::new(Value::too_deep(), from));
        }
        let properties = node.properties.iter().flat_map(|it| {
            it.anchor.iter().chain(it.tag.as_ref().map(|(_, span)| span)).map(|span| span.end)
        });
        let (head, span) = (properties.fold(from, usize::max), node.span());
        let (start, end) = match node.shape {
            Shape::Omitted => (head, head),
            Shape::Scalar(_) if is_block_scalar(node) => (span.start, self.block_end(node)),
            Shape::Scalar(_) | Shape::Alias(_) => (span.start, span.end),
            Shape::Sequence { is_flow } | Shape::Mapping { is_flow } => {
                let (start, is_mapping) =
                    (self.text.skip(head), matches!(node.shape, Shape::Mapping { .. }));
                // A pair in a flow sequence is a mapping without braces.
                let has_brackets =
                    is_flow && self.text.is(start, if is_mapping { b'{' } else { b'[' });
                let last = self.children(id, start + usize::from(has_brackets), is_flow, depth)?;
                (start, if has_brackets { span.end } else { last })
            }
        };
        self.places[id] = Place { lead: from, head, start, end, lacks_colon: false };
        Ok(end)
    }

    fn children(&mut self, id: Id, mut end: usize, is_flow: bool, depth: usize) -> Outcome<usize> {
        let (text, mut children) = (self.text, self.tree.children(id));
        let is_mapping = matches!(self.tree.nodes[id].shape, Shape::Mapping { .. });
        while let Some(mut child) = children.next() {
            let mut lead = text.skip(end);
            if is_flow && text.is(lead, b',') {
                lead = text.skip(lead + 1);
            }
            let (mut from, mut lacks_colon) = (lead + usize::from(!is_flow), false);
            if is_mapping {
                let key_end =
                    self.node(child, lead + usize::from(self.has(lead, "?")), depth + 1)?;
                let colon = text.skip(key_end);
                lacks_colon = !text.is(colon, b':');
                from = if lacks_colon { key_end } else { colon + 1 };
                child = children.next().unwrap_or(child);
            }
            end = self.node(child, from, depth + 1)?;
            self.places[child] = Place { lead, lacks_colon, ..self.places[child] };
        }
        Ok(end)
    }

    /// The end of the last line that is a part of a block scalar.
    fn block_end(&self, node: &Node<'_>) -> usize {
        let (text, start) = (self.text, node.span().start);
        let keeps_blank_lines = text.get(start..header_end(text, start)).contains(&b'+');
        let spaces = |line: &[u8]| line.iter().take_while(|&&byte| byte == b' ').count();
        // The first line with content shows how much of its indentation is none.
        let first = node.text.split('\n').find(|line| spaces(line.as_bytes()) < line.len());
        let (mut end, mut at, mut indent) = (text.end_of_line(start), text.next_line(start), None);
        while at < text.text.len() && !self.has(at, "---") && !self.has(at, "...") {
            let line = text.get(at..text.end_of_line(at));
            let is_part = match (spaces(line) == line.len(), first) {
                (true, _) => keeps_blank_lines || indent.is_some_and(|indent| line.len() > indent),
                (false, None) => break,
                (false, Some(first)) => {
                    let own = spaces(line).saturating_sub(spaces(first.as_bytes()));
                    if spaces(line) < *indent.get_or_insert(own) {
                        break;
                    }
                    true
                }
            };
            end = if is_part { at + line.len() } else { end };
            at = text.next_line(at);
        }
        end
    }
}
