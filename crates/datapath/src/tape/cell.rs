//! Which number the text of a table's cell stands for.

use super::Token;
use super::index::tag;
use crate::error::quoted;
use crate::model::node::{Node, Text};
use crate::{Error, ErrorKind, Result};

/// The marks among the digits of what may be a number.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Marks {
    None,
    /// One point or one comma, and whether that could part thousands.
    Point {
        may_group: bool,
    },
    Comma {
        may_group: bool,
    },
    /// Some of them part thousands.
    Several,
}

impl Marks {
    /// None unless `text` has only digits and marks, and any marks but the last part thousands.
    pub(crate) fn of(text: &[u8]) -> Option<Self> {
        let text = text.trim_ascii();
        let text = text.strip_prefix(b"-").unwrap_or(text);
        let is_mark = |byte: &u8| matches!(byte, b'.' | b',');
        let (mut count, mut first, mut last) = (0, &b""[..], &b""[..]);
        for digits in text.split(is_mark) {
            if digits.is_empty()
                || !digits.iter().all(u8::is_ascii_digit)
                || (count > 1 && last.len() != 3)
            {
                return None;
            }
            (count, first, last) = (count + 1, if count == 0 { digits } else { first }, digits);
        }
        let may_group = last.len() == 3 && first.len() <= 3 && first[0] != b'0';
        Some(match count {
            1 => Self::None,
            2 if text[first.len()] == b'.' => Self::Point { may_group },
            2 => Self::Comma { may_group },
            _ => (first.len() <= 3).then_some(Self::Several)?,
        })
    }
}

/// See [`Node::cell_number`].
#[inline(never)]
pub(super) fn number(cell: Token<'_>) -> Result<Option<Text<'_>>> {
    let text = cell.scalar_text();
    let why = match (Marks::of(&text), cell.tag()) {
        (None | Some(Marks::None), _)
        | (_, tag::CELL_NUMBER)
        | (Some(Marks::Point { .. }), tag::CELL_POINT) => return Ok(None),
        // Such as an address of IPv4.
        (Some(Marks::Several), _) if !text.contains(&b',') => return Ok(None),
        (Some(Marks::Comma { .. }), tag::CELL_COMMA) => {
            let with_point = text.trim_ascii().iter().map(|&it| if it == b',' { b'.' } else { it });
            let with_point = Vec::from_iter(with_point);
            return Ok(
                crate::model::decimal::as_typed(&with_point).map(|it| it.into_owned().into())
            );
        }
        (Some(Marks::Several), _) => "it has marks between its thousands",
        _ => {
            "the first rows of its column do not show whether its mark parts decimals or thousands"
        }
    };
    let advice = "`number(replace(x, '[,]', ''))` takes commas for those of thousands";
    let why = format!("the cell {} is no sure number: {why}; {advice}", quoted(&text));
    Err(Error::new(ErrorKind::WrongKind, why))
}
