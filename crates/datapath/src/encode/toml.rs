//! Writes TOML: each table's own values, and then the tables in it.

use crate::error::limits::reserve;
use crate::error::quoted;
use crate::model::node::{Kind, Name, Node};
use crate::model::write;
use crate::{Error, ErrorKind, Result};

/// Readers refuse what is much deeper.
const DEEPEST: usize = 64;

/// Writes values, and knows the way to the one at hand.
#[derive(Default)]
pub(crate) struct Writer {
    pub(crate) out: Vec<u8>,
    /// As a JSONPath spells its steps.
    path: Vec<String>,
}

pub(super) fn document<'a>(root: &impl Node<'a>, out: &mut Vec<u8>) -> Result<()> {
    let mut writer = Writer::default();
    if root.kind() != Kind::Object {
        return Err(
            writer.refusal(&format!("is {}, and a document of TOML is an object", root.kind()))
        );
    }
    writer.table(root, b"")?;
    reserve(out, writer.out.len()).map(|()| out.extend_from_slice(writer.out.trim_ascii()))
}

/// Appends a name, with quotes if it needs them.
pub(crate) fn key(name: &[u8], out: &mut Vec<u8>) {
    if !name.is_empty() && name.iter().all(|it| it.is_ascii_alphanumeric() || b"_-".contains(it)) {
        out.extend_from_slice(name);
    } else {
        basic_string(name, out);
    }
}

/// JSON's string, in which a delete is escaped too.
pub(crate) fn basic_string(text: &[u8], out: &mut Vec<u8>) {
    for (number, part) in text.split(|&byte| byte == 0x7F).enumerate() {
        let start = out.len();
        write::string(part, out);
        if number > 0 {
            out.splice(start - 1..=start, *b"\\u007f");
        }
    }
}

/// Whether `value` is written under headers, and not after a `=`.
pub(crate) fn has_header<'a>(value: &impl Node<'a>) -> bool {
    let mut kinds = value.entries().map(|entry| entry.kind());
    value.kind() == Kind::Object
        || (kinds.next() == Some(Kind::Object) && kinds.all(|kind| kind == Kind::Object))
}

impl Writer {
    /// One for a value that has this `path` in its document.
    #[cfg(feature = "toml")]
    pub(crate) fn at(path: Vec<String>) -> Self {
        Self { out: Vec::new(), path }
    }

    fn refusal(&self, why: &str) -> Error {
        Error::new(
            ErrorKind::Conversion,
            format!("{} {why}", quoted(format!("${}", self.path.concat()))),
        )
    }

    fn within(&mut self, step: String, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        if self.path.len() >= DEEPEST {
            let why = format!("TOML is written up to {DEEPEST} levels deep");
            return Err(Error::new(ErrorKind::LimitExceeded, why));
        }
        self.path.push(step);
        write(self).map(|()| drop(self.path.pop()))
    }

    fn member(&mut self, name: &[u8], write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let name = str::from_utf8(name)
            .map_err(|_| self.refusal("has a name with half of a surrogate pair"))?;
        let is_bare = !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || c == '_');
        self.within(if is_bare { format!(".{name}") } else { format!("[{name:?}]") }, write)
    }

    /// Appends the lines of an object's members. `header` is its own dotted name.
    pub(crate) fn table<'a>(&mut self, object: &impl Node<'a>, header: &[u8]) -> Result<()> {
        for (name, value) in object.distinct_members().filter(|(_, value)| !has_header(value)) {
            self.pair(&name.text(), &value)?;
            self.out.push(b'\n');
        }
        for (name, value) in object.distinct_members().filter(|(_, value)| has_header(value)) {
            let mut inner = if header.is_empty() { Vec::new() } else { [header, b"."].concat() };
            key(&name.text(), &mut inner);
            self.member(&name.text(), |this| this.sections(&value, &inner))?;
        }
        Ok(())
    }

    /// Appends a value that [has a header](has_header), with a blank line before each.
    pub(crate) fn sections<'a>(&mut self, value: &impl Node<'a>, header: &[u8]) -> Result<()> {
        for (index, entry) in value.entries().enumerate() {
            self.within(format!("[{index}]"), |this| this.entry(&entry, header))?;
        }
        // A table that has only tables is there by their headers.
        let mut members = value.distinct_members().peekable();
        if value.kind() == Kind::Object
            && (members.peek().is_none() || members.any(|(_, it)| !has_header(&it)))
        {
            reserve(&mut self.out, header.len())?;
            self.out.extend([b"\n[", header, b"]\n"].concat());
        }
        self.table(value, header)
    }

    /// Appends one of an array of tables.
    pub(crate) fn entry<'a>(&mut self, entry: &impl Node<'a>, header: &[u8]) -> Result<()> {
        reserve(&mut self.out, header.len())?;
        self.out.extend([b"\n[[", header, b"]]\n"].concat());
        self.table(entry, header)
    }

    fn pair<'a>(&mut self, name: &[u8], value: &impl Node<'a>) -> Result<()> {
        key(name, &mut self.out);
        self.out.extend_from_slice(b" = ");
        self.member(name, |this| this.inline(value))
    }

    /// Appends `value` on one line.
    pub(crate) fn inline<'a>(&mut self, value: &impl Node<'a>) -> Result<()> {
        let text = value.scalar_text();
        reserve(&mut self.out, 2 * text.len() + 8)?;
        match (value.kind(), str::from_utf8(&text)) {
            (Kind::Null, _) => return Err(self.refusal("is null, which TOML does not have")),
            (_, Err(_)) => return Err(self.refusal("holds half of a surrogate pair")),
            (Kind::Array, _) => {
                self.out.push(b'[');
                for (index, entry) in value.entries().enumerate() {
                    self.out.extend_from_slice(if index > 0 { b", " } else { b"" });
                    self.within(format!("[{index}]"), |this| this.inline(&entry))?;
                }
                self.out.push(b']');
            }
            (Kind::Object, _) => {
                let mut lead = &b"{ "[..];
                for (name, member) in value.distinct_members() {
                    self.out.extend_from_slice(std::mem::replace(&mut lead, b", "));
                    self.pair(&name.text(), &member)?;
                }
                self.out.extend_from_slice(if lead == b"{ " { b"{}" } else { b" }" });
            }
            (Kind::String, _) => basic_string(&text, &mut self.out),
            (Kind::Bool, _) => self.out.extend_from_slice(&text),
            (Kind::Number, Ok(number)) => {
                let number = match number {
                    "NaN" => "nan",
                    "Infinity" => "inf",
                    "-Infinity" => "-inf",
                    _ if number.parse::<i64>().is_ok() => number,
                    _ if number.contains(['.', 'e', 'E'])
                        && number.parse().is_ok_and(f64::is_finite) =>
                    {
                        number
                    }
                    _ => return Err(self.refusal("is a number beyond the 64 bits of TOML's")),
                };
                self.out.extend_from_slice(number.as_bytes());
            }
        }
        Ok(())
    }
}
