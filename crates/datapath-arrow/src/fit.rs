//! Puts a match into the cells of a row, or says why it does not fit.

use std::borrow::Cow;

use datapath::{Error, ErrorKind, Kind, MemberName, Result, View, Viewer};
use jiff::{Timestamp, civil};

use crate::cells::{CELL_BYTES, Cells, END_BYTES};
use crate::failure::quoted;
use crate::number::{self, Digits};
use crate::schema::{Fixed, Members, Schema, Type};

/// An entry takes room for every field that it lacks, so a short text can make a huge row.
const MOST_ROW_BYTES: usize = 1 << 30;

/// Adds one row to `cells`. After an error they must be truncated.
pub(crate) struct Row<'r> {
    pub(crate) cells: &'r mut Cells,
    pub(crate) fitter: Fitter<'r>,
}

pub(crate) struct Fitter<'s> {
    pub(crate) schema: &'s Schema,
    /// What the row has taken so far.
    pub(crate) bytes: usize,
    /// Whether it looks for names that repeat, which takes a fifth of its time. If not, one that does
    /// is an error.
    pub(crate) is_careful: bool,
}

struct Misfit {
    kind: ErrorKind,
    /// The way to the value, as in `.stops[2].town`.
    path: Vec<u8>,
    why: String,
}

type Fit = std::result::Result<(), Box<Misfit>>;

impl Viewer for Row<'_> {
    #[inline]
    fn view<'a>(&mut self, value: impl View<'a>) -> Result<()> {
        let Self { cells, fitter } = self;
        let Type::Struct(columns) = &fitter.schema.row else { return Ok(()) };
        let own = fitter.schema.own.name();
        let fit = match value.kind() {
            Kind::Object => fitter.object(cells, columns, &value),
            kind if !columns.contains_key(own) => {
                let why = format!("the match is {kind}, and the schema has no column `value`");
                return Err(Error::with_kind(ErrorKind::Conversion, &why));
            }
            _ => fitter.members(cells, columns, [(own, value)].into_iter()),
        };
        fit.map(|()| cells.is_filled.push(true)).map_err(|misfit| {
            let Misfit { kind, path, why } = *misfit;
            Error::with_kind(kind, &format!("{} {why}", quoted(&path[1..])))
        })
    }
}

impl Fitter<'_> {
    #[inline(always)]
    fn object<'a>(&mut self, cells: &mut Cells, columns: &Members, object: &impl View<'a>) -> Fit {
        match self.is_careful {
            true => self.members(cells, columns, object.members()),
            false => self.members(cells, columns, object.members_as_written()),
        }
    }

    fn members<'a, V: View<'a>>(
        &mut self,
        cells: &mut Cells,
        columns: &Members,
        members: impl Iterator<Item = (impl MemberName<'a>, V)>,
    ) -> Fit {
        let (row, mut next, mut filled) = (cells.len(), 0, 0);
        for (name, value) in members {
            // Most records have their members in one order, which saves a hash.
            let (column, of) = match columns.get_index(next) {
                Some((expected, of)) if name.is(expected) => (next, of),
                _ => match columns.get_full(&*name.text()) {
                    Some((column, _, of)) => (column, of),
                    None if self.schema.leaves_out_others => continue,
                    None => return Err(no_column().in_member(&name.text())),
                },
            };
            let child = &mut cells.children[column];
            if child.len() > row {
                return Err(
                    Misfit::new(ErrorKind::DuplicateKey, "repeats".into()).in_member(&name.text())
                );
            }
            self.value(child, of, value).map_err(|it| it.in_member(&name.text()))?;
            (next, filled) = (column + 1, filled + 1);
        }
        if filled < columns.len() {
            let children = cells.children.iter_mut().zip(columns.values());
            let lacking = children.filter(|(child, _)| child.len() == row);
            self.bytes += lacking.map(|(child, of)| child.push_null(of)).sum::<usize>();
        }
        Ok(())
    }

    #[inline(always)]
    fn value<'a>(&mut self, cells: &mut Cells, of: &Type, value: impl View<'a>) -> Fit {
        let (kind, start) = (value.kind(), cells.bytes.len());
        match (of, kind) {
            (_, Kind::Null) => {
                self.bytes += cells.push_null(of);
                return Ok(());
            }
            (Type::Text | Type::Json, _) => {
                if matches!((of, kind), (Type::Text, Kind::String)) {
                    let text = value.text();
                    if has_half_a_pair(&text) {
                        return Err(misfit(of, &value));
                    }
                    cells.bytes.extend_from_slice(&text);
                } else {
                    value.write_json(&mut cells.bytes);
                }
                cells.ends.push(cells.bytes.len());
                self.bytes += END_BYTES;
            }
            (Type::Fixed(fixed), _) => {
                let is_time = matches!(fixed, Fixed::Date | Fixed::Timestamp);
                let text = spelling(&value, if is_time { Kind::String } else { Kind::Number });
                text.and_then(|text| push_fixed(*fixed, text.trim_ascii(), &mut cells.bytes))
                    .ok_or_else(|| misfit(of, &value))?;
            }
            (Type::Bool, _) => {
                match spelling(&value, Kind::Bool).as_deref().map(<[u8]>::trim_ascii) {
                    Some(b"true") => cells.bytes.push(1),
                    Some(b"false") => cells.bytes.push(0),
                    _ => return Err(misfit(of, &value)),
                }
            }
            _ => self.container(cells, of, value)?,
        }
        cells.is_filled.push(true);
        self.bytes += CELL_BYTES + cells.bytes.len() - start;
        Ok(())
    }

    /// The schema bounds how deep this goes.
    #[inline(never)]
    fn container<'a>(&mut self, cells: &mut Cells, of: &Type, value: impl View<'a>) -> Fit {
        match (of, value.kind()) {
            (Type::Struct(columns), Kind::Object) => {
                return self.object(cells, columns, &value);
            }
            (Type::List(of), Kind::Array) => {
                for (index, entry) in value.entries().enumerate() {
                    self.value(&mut cells.children[0], of, entry)
                        .map_err(|it| it.after(format!("[{index}]").as_bytes()))?;
                    if self.bytes > MOST_ROW_BYTES {
                        let why = "makes its row take more than 1 GiB".into();
                        return Err(Misfit::new(ErrorKind::LimitExceeded, why));
                    }
                }
            }
            // In XML, an element without namesakes.
            (Type::List(of), _) if self.schema.is_found || value.is_guessed() => {
                self.value(&mut cells.children[0], of, value)?;
            }
            _ => return Err(misfit(of, &value)),
        }
        cells.ends.push(cells.children[0].len());
        self.bytes += END_BYTES;
        Ok(())
    }
}

/// Whether a [`View`]'s text is no UTF-8.
#[inline]
#[expect(clippy::ptr_arg, reason = "borrowed text needs no check")]
pub(crate) fn has_half_a_pair(text: &Cow<'_, [u8]>) -> bool {
    matches!(text, Cow::Owned(text) if str::from_utf8(text).is_err())
}

/// The text of `value`, if that is of `kind` or may be.
#[inline(always)]
fn spelling<'a>(value: &impl View<'a>, kind: Kind) -> Option<Cow<'a, [u8]>> {
    (value.kind() == kind || value.is_guessed()).then(|| value.text())
}

#[inline(always)]
fn push_fixed(of: Fixed, text: &[u8], out: &mut Vec<u8>) -> Option<()> {
    match of {
        Fixed::TinyInt => out.extend(i8::try_from(number::integer(text)?).ok()?.to_ne_bytes()),
        Fixed::SmallInt => out.extend(i16::try_from(number::integer(text)?).ok()?.to_ne_bytes()),
        Fixed::Int => out.extend(i32::try_from(number::integer(text)?).ok()?.to_ne_bytes()),
        Fixed::Long => out.extend(number::integer(text)?.to_ne_bytes()),
        Fixed::Float => out.extend(number::float::<f32>(text)?.to_ne_bytes()),
        Fixed::Double => out.extend(number::double(text)?.to_ne_bytes()),
        Fixed::Decimal { digits, scale } => {
            out.extend(Digits::of(text)?.scaled(digits, scale)?.to_ne_bytes());
        }
        Fixed::Date => out.extend(days(text)?.to_ne_bytes()),
        Fixed::Timestamp => out.extend(microseconds(text)?.to_ne_bytes()),
    }
    Some(())
}

fn days(text: &[u8]) -> Option<i32> {
    // The parser would also take a time, and drop it.
    let text = str::from_utf8(text).ok().filter(|text| text.len() == "2026-01-05".len())?;
    let since = text.parse::<civil::Date>().ok()?.duration_since(civil::date(1970, 1, 1));
    (since.as_hours() / 24).try_into().ok()
}

fn microseconds(text: &[u8]) -> Option<i64> {
    // The parser would take a leap second for the one before it.
    let text = str::from_utf8(text).ok().filter(|text| !text.contains(":60"))?;
    let time = text.parse::<Timestamp>().ok()?;
    (time.subsec_nanosecond() % 1000 == 0).then(|| time.as_microsecond())
}

#[cold]
fn misfit<'a>(of: &Type, value: &impl View<'a>) -> Box<Misfit> {
    let (kind, text) = (value.kind(), value.text());
    let found = match kind {
        Kind::Array | Kind::Object => kind.to_string(),
        _ if has_half_a_pair(&text) => "a string with half of a surrogate pair".into(),
        _ => format!("{kind}, {}", quoted(text)),
    };
    let exactly = match (of, kind) {
        (Type::Fixed(Fixed::Timestamp), _) => "; that takes RFC 3339, to the microsecond",
        (Type::Fixed(Fixed::Date), _) => "; that takes YYYY-MM-DD",
        (Type::Fixed(_), Kind::Number) => " exactly",
        _ => "",
    };
    Misfit::new(ErrorKind::Conversion, format!("is {found}, which `{of}` cannot hold{exactly}"))
}

#[cold]
fn no_column() -> Box<Misfit> {
    let why = "has no column in the schema; add one, or end the schema with `, ...` to leave out \
        all other members";
    Misfit::new(ErrorKind::Conversion, why.into())
}

impl Misfit {
    fn new(kind: ErrorKind, why: String) -> Box<Self> {
        Box::new(Self { kind, path: Vec::new(), why })
    }

    #[cold]
    fn after(mut self: Box<Self>, step: &[u8]) -> Box<Self> {
        self.path = [step, &self.path].concat();
        self
    }

    #[cold]
    fn in_member(self: Box<Self>, name: &[u8]) -> Box<Self> {
        self.after(name).after(b".")
    }
}
