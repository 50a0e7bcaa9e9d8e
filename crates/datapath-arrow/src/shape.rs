//! Finds the types that hold every value of the matches.

use datapath::{Error, ErrorKind, Kind, MemberName, Result, View, Viewer};
use indexmap::IndexMap;

use crate::failure::{bad_name, fatal};
use crate::fit::has_half_a_pair;
use crate::number::{self, Digits};
use crate::schema::{
    Fixed, MOST_COLUMNS, MOST_DIGITS, MOST_LEVELS, OwnColumn, Schema, Type, too_many_columns,
};
use crate::spool::Survey;

const MOST_NAME_BYTES: usize = 4 << 20;

/// What is known of all the matches so far.
#[derive(Default)]
pub(crate) struct Shapes {
    row: Shape,
    own: OwnColumn,
    names: Names,
}

/// How many names there are at any depth, and how long they are.
#[derive(Default)]
struct Names {
    count: usize,
    bytes: usize,
}

/// What is known of the values at one place.
#[derive(Default)]
struct Shape {
    /// A [`bit`] for each kind but null.
    kinds: u8,
    /// Whether some kind was no guess.
    is_sure: bool,
    /// Whether some value can be nothing but JSON text.
    is_opaque: bool,
    numbers: Numbers,
    entries: Option<Box<Shape>>,
    members: IndexMap<Box<[u8]>, Shape>,
}

/// Which types the numbers rule out.
#[derive(Default, Clone, Copy)]
struct Numbers {
    not_long: bool,
    not_double: bool,
    /// The most digits on each side of the point.
    before: i64,
    after: i64,
}

const fn bit(kind: Kind) -> u8 {
    1 << kind as u8
}

const BOOL: u8 = bit(Kind::Bool);
const NUMBER: u8 = bit(Kind::Number);
const STRING: u8 = bit(Kind::String);
const ARRAY: u8 = bit(Kind::Array);
const OBJECT: u8 = bit(Kind::Object);

impl Shapes {
    /// These columns come first, and are there even if no match has them.
    pub(crate) fn with_columns<'n>(columns: impl Iterator<Item = &'n str>) -> Result<Self> {
        let mut shapes = Self::default();
        for name in columns {
            shapes.row.column(name.as_bytes(), &mut shapes.names)?;
        }
        Ok(Self { own: OwnColumn::among(shapes.row.members.keys()), ..shapes })
    }

    pub(crate) fn into_schema(mut self) -> Schema {
        if self.row.members.is_empty() {
            // Readers refuse a table without columns.
            self.row.members.insert(self.own.name().into(), Shape::default());
        }
        Schema {
            row: self.row.into_struct(0),
            own: self.own,
            leaves_out_others: false,
            is_found: true,
        }
    }
}

impl Viewer for Shapes {
    #[inline]
    fn view<'a>(&mut self, value: impl View<'a>) -> Result<()> {
        let Self { row, own, names } = self;
        match value.kind() {
            Kind::Object => row.add_members(value.members(), 0, names)?,
            _ => row.add_members([(own.name(), value)].into_iter(), 0, names)?,
        }
        if std::mem::take(&mut row.is_opaque) { Err(bad_name()) } else { Ok(()) }
    }
}

impl Survey for Shapes {
    fn part(&self) -> Self {
        Self { own: self.own, ..Self::default() }
    }

    fn absorb(&mut self, later: Self) -> Result<()> {
        self.row.absorb(later.row, &mut self.names)
    }

    fn size(&self) -> usize {
        self.names.bytes + self.names.count * size_of::<Shape>()
    }
}

impl Shape {
    #[inline(always)]
    fn add<'a>(&mut self, value: impl View<'a>, level: usize, names: &mut Names) -> Result<()> {
        let kind = value.kind();
        match kind {
            Kind::Null => return Ok(()),
            Kind::Bool => {}
            Kind::Number => self.numbers.add(&value.text()),
            Kind::String => self.is_opaque |= has_half_a_pair(&value.text()),
            Kind::Array | Kind::Object if level == MOST_LEVELS => self.is_opaque = true,
            Kind::Array => self.add_entries(value.entries(), level + 1, names)?,
            Kind::Object => self.add_members(value.members(), level + 1, names)?,
        }
        self.kinds |= bit(kind);
        self.is_sure = self.is_sure || !value.is_guessed();
        Ok(())
    }

    fn add_entries<'a, V: View<'a>>(
        &mut self,
        mut entries: impl Iterator<Item = V>,
        level: usize,
        names: &mut Names,
    ) -> Result<()> {
        let shape = self.entries.get_or_insert_default();
        entries.try_for_each(|entry| shape.add(entry, level, names))
    }

    fn add_members<'a, V: View<'a>>(
        &mut self,
        members: impl Iterator<Item = (impl MemberName<'a>, V)>,
        level: usize,
        names: &mut Names,
    ) -> Result<()> {
        let mut next = 0;
        for (name, value) in members {
            // Most records have their members in one order, which saves a hash.
            let column = match self.members.get_index(next) {
                Some((expected, _)) if name.is(expected) => next,
                _ if has_half_a_pair(&name.text()) => {
                    self.is_opaque = true;
                    continue;
                }
                _ => self.column(&name.text(), names)?,
            };
            self.members[column].add(value, level, names)?;
            next = column + 1;
        }
        Ok(())
    }

    /// The number of the member `name`, which is added if it is new.
    fn column(&mut self, name: &[u8], names: &mut Names) -> Result<usize> {
        if let Some(column) = self.members.get_index_of(name) {
            return Ok(column);
        }
        (names.count, names.bytes) = (names.count + 1, names.bytes + name.len());
        if names.count > MOST_COLUMNS {
            let advice = "the matches have more names, so select some, or in a schema give the \
                type json to an object whose names vary";
            return Err(fatal(too_many_columns(advice)));
        }
        if names.bytes > MOST_NAME_BYTES {
            let why = "the names of a table's columns take at most 4 MiB; select some";
            return Err(fatal(Error::with_kind(ErrorKind::LimitExceeded, why)));
        }
        Ok(self.members.insert_full(name.into(), Self::default()).0)
    }

    fn absorb(&mut self, later: Self, names: &mut Names) -> Result<()> {
        self.kinds |= later.kinds;
        self.is_sure |= later.is_sure;
        self.is_opaque |= later.is_opaque;
        self.numbers.absorb(later.numbers);
        if let Some(entries) = later.entries {
            self.entries.get_or_insert_default().absorb(*entries, names)?;
        }
        later.members.into_iter().try_for_each(|(name, shape)| {
            let column = self.column(&name, names)?;
            self.members[column].absorb(shape, names)
        })
    }

    fn into_type(mut self, level: usize) -> Type {
        let (is_text, kinds) = (!self.is_sure && self.kinds & (ARRAY | OBJECT) == 0, self.kinds);
        match kinds {
            _ if self.is_opaque => Type::Json,
            0 | STRING => Type::Text,
            BOOL => Type::Bool,
            NUMBER if let Some(fixed) = self.numbers.narrowest() => Type::Fixed(fixed),
            // XML and CSV have only text, however some of it looks.
            _ if is_text => Type::Text,
            _ if level == MOST_LEVELS => Type::Json,
            // Parquet has no struct without fields.
            OBJECT if !self.members.is_empty() => self.into_struct(level + 1),
            _ if kinds == ARRAY || (kinds & ARRAY != 0 && !self.is_sure) => {
                // In XML, an element without namesakes is a list of one.
                let mut entries = self.entries.take().unwrap_or_default();
                self.kinds &= !ARRAY;
                match entries.absorb(self, &mut Names::default()) {
                    Ok(()) => Type::List(entries.into_type(level + 1).into()),
                    Err(_) => Type::Json,
                }
            }
            _ => Type::Json,
        }
    }

    fn into_struct(self, level: usize) -> Type {
        let members = self.members.into_iter().map(|(name, shape)| (name, shape.into_type(level)));
        Type::Struct(Box::new(members.collect()))
    }
}

impl Numbers {
    #[inline]
    fn add(&mut self, text: &[u8]) {
        if text.len() <= 15
            && let Some(integer) = number::short_integer(text)
        {
            let digits = if integer == 0 { 0 } else { text.len() as i64 - i64::from(integer < 0) };
            self.before = self.before.max(digits);
        } else {
            self.add_any(text);
        }
    }

    fn add_any(&mut self, text: &[u8]) {
        let digits = Digits::of(text);
        self.absorb(Self {
            not_long: !number::is_spelled_whole(text) || number::integer(text).is_none(),
            not_double: !self.not_double
                && !digits.is_some_and(Digits::is_plain_double)
                && number::float::<f64>(text).is_none(),
            before: digits.map_or(i64::from(MOST_DIGITS) + 1, Digits::before_point),
            after: digits.map_or(0, Digits::after_point),
        });
    }

    fn absorb(&mut self, other: Self) {
        self.not_long |= other.not_long;
        self.not_double |= other.not_double;
        (self.before, self.after) = (self.before.max(other.before), self.after.max(other.after));
    }

    fn narrowest(self) -> Option<Fixed> {
        match self {
            Self { not_long: false, .. } => Some(Fixed::Long),
            Self { not_double: false, .. } => Some(Fixed::Double),
            Self { before, after, .. } => {
                let digits = u8::try_from(before + after).ok().filter(|&it| it <= MOST_DIGITS)?;
                Some(Fixed::Decimal { digits, scale: after as u8 })
            }
        }
    }
}
