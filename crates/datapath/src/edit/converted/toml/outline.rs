//! Which statements of a valid TOML document spell which of its values.
//!
//! A table can be named in many headers and dotted keys, of which the parser keeps only the first.

use std::ops::Range;

use indexmap::IndexMap;

use crate::edit::converted::splices::Splices;

pub(super) type Id = usize;

pub(super) const ROOT: Id = 0;
const ENDS_BARE_KEY: &[u8] = b" \t.=]#\r\n";

#[derive(Default)]
pub(super) struct Outline {
    pub(super) nodes: Vec<Node>,
    /// Each pair comes before those inside its value.
    pub(super) statements: Vec<Statement>,
}

#[derive(Default)]
pub(super) struct Node {
    /// Those of a table.
    pub(super) members: IndexMap<String, Id>,
    /// Those of an array, or of an array of tables.
    pub(super) entries: Vec<Id>,
    /// Its text, if it stands after a `=` or inside brackets.
    pub(super) inline: Option<Range<usize>>,
    /// The statements that have its name among their keys, and where.
    pub(super) mentions: Vec<(usize, Range<usize>)>,
    /// The header that ends in its name.
    pub(super) header: Option<usize>,
    /// The pairs under that header, or between its braces.
    pub(super) pairs: Vec<usize>,
}

/// A header or a pair.
pub(super) struct Statement {
    pub(super) span: Range<usize>,
    pub(super) is_header: bool,
    /// The table that a header opens, or among whose pairs it is.
    pub(super) table: Id,
    /// From a pair's last key to its value.
    pub(super) equals: Range<usize>,
}

impl Outline {
    pub(super) fn of(text: &Splices) -> Self {
        let (mut outline, mut table, mut at) = (Self::default(), ROOT, text.skip(0));
        outline.new_node();
        while at < text.text.len() {
            at = text.skip(match text.is(at, b'[') {
                true => outline.header(text, at, &mut table),
                false => outline.pair(text, at, table),
            });
        }
        outline
    }

    fn new_node(&mut self) -> Id {
        self.nodes.push(Node::default());
        self.nodes.len() - 1
    }

    /// Starts a statement with the dotted key at `at`, which leads on from `table`. Gives what that
    /// names, and where it ends.
    fn keys(&mut self, text: &Splices, mut at: usize, mut table: Id) -> (Id, usize) {
        let statement = self.statements.len();
        self.statements.push(Statement { span: at..at, is_header: false, table, equals: at..at });
        loop {
            let key = at..match text.text[at] {
                b'"' | b'\'' => string_end(text, at),
                _ => at + text.from(at).iter().take_while(|it| !ENDS_BARE_KEY.contains(it)).count(),
            };
            let spelled = String::from_utf8_lossy(text.get(key.clone()));
            let name =
                spelled.parse::<toml_edit::Key>().map_or(spelled.into(), |it| it.get().into());
            let next = self.nodes.len();
            let id = *self.nodes[table].members.entry(name).or_insert(next);
            self.nodes.resize_with(next.max(id + 1), Node::default);
            self.nodes[id].mentions.push((statement, key.clone()));
            if !text.is(text.after_blanks(key.end), b'.') {
                return (id, key.end);
            }
            table = self.nodes[id].entries.last().copied().unwrap_or(id);
            if table != id {
                self.nodes[table].mentions.push((statement, key.clone()));
            }
            at = text.after_blanks(text.after_blanks(key.end) + 1);
        }
    }

    fn header(&mut self, text: &Splices, start: usize, table: &mut Id) -> usize {
        let (statement, brackets) =
            (self.statements.len(), 1 + usize::from(text.is(start + 1, b'[')));
        let (named, keys_end) = self.keys(text, text.after_blanks(start + brackets), ROOT);
        *table = named;
        if brackets == 2 {
            *table = self.new_node();
            self.nodes[named].entries.push(*table);
            self.nodes[*table].mentions.push((statement, keys_end..keys_end));
        }
        self.nodes[*table].header = Some(statement);
        let end = text.after_blanks(keys_end) + brackets;
        self.statements[statement] =
            Statement { span: start..end, is_header: true, table: *table, equals: end..end };
        end
    }

    fn pair(&mut self, text: &Splices, start: usize, table: Id) -> usize {
        let statement = self.statements.len();
        self.nodes[table].pairs.push(statement);
        let (id, keys_end) = self.keys(text, start, table);
        // Between braces, the parser lets a line end on either side of the `=`.
        let value = text.skip(text.skip(keys_end) + 1);
        let end = self.value(text, value, id);
        self.statements[statement] =
            Statement { span: start..end, is_header: false, table, equals: keys_end..value };
        end
    }

    fn value(&mut self, text: &Splices, start: usize, id: Id) -> usize {
        let end = match text.text[start] {
            b'"' | b'\'' => string_end(text, start),
            opener @ (b'[' | b'{') => {
                let mut at = text.skip(start + 1);
                while !matches!(text.text[at], b']' | b'}') {
                    at = text.skip(if opener == b'{' {
                        self.pair(text, at, id)
                    } else {
                        let entry = self.new_node();
                        self.nodes[id].entries.push(entry);
                        self.value(text, at, entry)
                    });
                    at = text.skip(at + usize::from(text.is(at, b',')));
                }
                at + 1
            }
            // A blank may stand between a date and its time.
            _ => text.before_blanks(
                start + text.from(start).iter().take_while(|it| !b",]}#\r\n".contains(it)).count(),
            ),
        };
        self.nodes[id].inline = Some(start..end);
        end
    }
}

fn string_end(text: &Splices, start: usize) -> usize {
    let quote = text.text[start];
    let quotes_at = |at| text.from(at).iter().take(5).take_while(|&&byte| byte == quote).count();
    let least = if quotes_at(start) >= 3 { 3 } else { 1 };
    let mut at = start + least;
    while at < text.text.len() && quotes_at(at) < least {
        at += 1 + usize::from(quote == b'"' && text.is(at, b'\\'));
    }
    // Up to two quotes of a long string may stand right before its last three.
    at + if least == 3 { quotes_at(at) } else { 1 }
}
