//! The columns of a table, and their types.

mod parse;

use std::fmt;
use std::sync::Arc;

use arrow_schema::{DataType, Field, SchemaRef, TimeUnit};
use datapath::{Error, ErrorKind};
use indexmap::IndexMap;

/// Readers take more only as floats, or not at all.
pub(crate) const MOST_DIGITS: u8 = 38;
/// How many lists and structs may be open at once. Readers refuse about twice as many.
pub(crate) const MOST_LEVELS: usize = 30;
/// The fields of structs count too.
pub(crate) const MOST_COLUMNS: usize = 4096;

/// The names and types of a table's columns, written as in `service string, ms long`.
///
/// | Type | Takes |
/// |---|---|
/// | `boolean` | `true` and `false` |
/// | `tinyint`, `smallint`, `int`, `long` or `bigint` | a whole number of 8, 16, 32 or 64 bits |
/// | `float`, `double` | a number that the shortest spelling of a float of 32 or 64 bits has as its value |
/// | `decimal(p, s)` | a number of `p` digits, at most 38, of which `s` follow the point |
/// | `string` | a string, and any other value as its JSON |
/// | `json` | any value as its JSON |
/// | `date` | a string such as `2026-01-05` |
/// | `timestamp` | a string such as `2026-01-05T10:03:12.5+01:00`, to the microsecond; it is kept in UTC |
/// | `array<type>`, `struct<name type, …>` | an array; an object |
///
/// Each type also takes null, and a member that is missing is null. Text in XML or CSV is the number
/// or boolean that it spells, and one element is an array of one.
///
/// A name with other than letters, digits and `_@$.-` stands in backticks, which are doubled inside.
/// A member without a column does not fit, unless the schema ends in `, ...`, which leaves those out
/// at every depth.
///
/// ```
/// use datapath_arrow::Schema;
///
/// let schema: Schema = "`user id` long, stops array<struct<town string>>, ...".parse()?;
/// assert_eq!(schema.to_arrow().field(0).name(), "user id");
/// # Ok::<(), datapath::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Schema {
    /// A struct.
    pub(crate) row: Type,
    pub(crate) own: OwnColumn,
    pub(crate) leaves_out_others: bool,
    /// Whether it was made for these very rows, whose guessed kinds are forgotten by now.
    pub(crate) is_found: bool,
}

/// The column of a match that is no object: `.` if that is selected, and otherwise `value`.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct OwnColumn {
    is_selected: bool,
}

impl OwnColumn {
    pub(crate) fn among(mut names: impl Iterator<Item = impl AsRef<[u8]>>) -> Self {
        Self { is_selected: names.any(|name| name.as_ref() == b".") }
    }

    pub(crate) fn name(self) -> &'static [u8] {
        if self.is_selected { b"." } else { b"value" }
    }
}

pub(crate) type Members = IndexMap<Box<[u8]>, Type>;

#[derive(Debug, Clone)]
pub(crate) enum Type {
    Bool,
    Fixed(Fixed),
    Text,
    Json,
    List(Box<Type>),
    Struct(Box<Members>),
}

/// The types whose values all take as many bytes.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Fixed {
    TinyInt,
    SmallInt,
    Int,
    Long,
    Float,
    Double,
    Decimal { digits: u8, scale: u8 },
    Date,
    Timestamp,
}

impl Schema {
    /// The schema that each batch has. A column of JSON text is marked as `arrow.json`.
    pub fn to_arrow(&self) -> SchemaRef {
        let fields = self.row.members().map(|(name, it)| it.field(name));
        Arc::new(arrow_schema::Schema::new(Vec::from_iter(fields)))
    }
}

impl Fixed {
    #[inline]
    pub(crate) fn width(self) -> usize {
        match self {
            Self::TinyInt => 1,
            Self::SmallInt => 2,
            Self::Int | Self::Float | Self::Date => 4,
            Self::Long | Self::Double | Self::Timestamp => 8,
            Self::Decimal { .. } => 16,
        }
    }

    fn data_type(self) -> DataType {
        match self {
            Self::TinyInt => DataType::Int8,
            Self::SmallInt => DataType::Int16,
            Self::Int => DataType::Int32,
            Self::Long => DataType::Int64,
            Self::Float => DataType::Float32,
            Self::Double => DataType::Float64,
            Self::Decimal { digits, scale } => DataType::Decimal128(digits, scale.cast_signed()),
            Self::Date => DataType::Date32,
            Self::Timestamp => DataType::Timestamp(TimeUnit::Microsecond, Some("UTC".into())),
        }
    }
}

impl Type {
    fn members(&self) -> impl Iterator<Item = (&[u8], &Self)> {
        let members = if let Self::Struct(members) = self { Some(members.iter()) } else { None };
        members.into_iter().flatten().map(|(name, it)| (&**name, it))
    }

    /// The type of a list's entries, or those of a struct's members.
    pub(crate) fn children(&self) -> impl Iterator<Item = &Self> {
        let entries = if let Self::List(entries) = self { Some(&**entries) } else { None };
        entries.into_iter().chain(self.members().map(|(_, it)| it))
    }

    /// How many arrays it takes, with those inside.
    pub(crate) fn arrays(&self) -> usize {
        1 + self.children().map(Self::arrays).sum::<usize>()
    }

    fn field(&self, name: &[u8]) -> Field {
        let data_type = match self {
            Self::Bool => DataType::Boolean,
            Self::Fixed(fixed) => fixed.data_type(),
            Self::Text | Self::Json => DataType::Utf8,
            Self::List(entries) => DataType::List(entries.field(b"item").into()),
            Self::Struct(_) => {
                DataType::Struct(self.members().map(|(name, it)| it.field(name)).collect())
            }
        };
        let field = Field::new(String::from_utf8_lossy(name), data_type, true);
        if !matches!(self, Self::Json) {
            return field;
        }
        let marks = [("ARROW:extension:name", "arrow.json"), ("ARROW:extension:metadata", "")];
        let marks = marks.map(|(key, value)| (key.to_owned(), value.to_owned()));
        field.with_metadata(std::collections::HashMap::from(marks))
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Bool => "boolean",
            Self::Fixed(Fixed::TinyInt) => "tinyint",
            Self::Fixed(Fixed::SmallInt) => "smallint",
            Self::Fixed(Fixed::Int) => "int",
            Self::Fixed(Fixed::Long) => "long",
            Self::Fixed(Fixed::Float) => "float",
            Self::Fixed(Fixed::Double) => "double",
            Self::Fixed(Fixed::Decimal { digits, scale }) => {
                return write!(f, "decimal({digits},{scale})");
            }
            Self::Fixed(Fixed::Date) => "date",
            Self::Fixed(Fixed::Timestamp) => "timestamp",
            Self::Text => "string",
            Self::Json => "json",
            Self::List(_) => "array",
            Self::Struct(_) => "struct",
        })
    }
}

pub(crate) fn too_many_columns(advice: &str) -> Error {
    let message = format!(
        "a table has at most {MOST_COLUMNS} columns, with the fields of its structs; {advice}"
    );
    Error::with_kind(ErrorKind::LimitExceeded, &message)
}
